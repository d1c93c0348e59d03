// Reads the games that the page holds. `entry.rs` and `ply.rs` write them, and describe each field.

/** @typedef {0 | 1} Side White is 0, and Black is 1. */
/** @typedef {"inaccuracy" | "mistake" | "blunder"} Judgement */

/**
 * @typedef {object} Listing
 * @property {[string | null, string | null]} names
 * @property {[number | null, number | null]} ratings
 * @property {[number | null, number | null]} accuracies
 * @property {string | null} result
 * @property {string | null} date
 * @property {string | null} event
 * @property {string | null} eco
 * @property {string | null} opening
 * @property {string | null} variant
 * @property {Side | null} orientation
 * @property {string | null} fault
 */

/** @typedef {{ listing: Listing | null, body: string }} Entry */
/** @typedef {Listing & { number: number, body: string }} ListedGame */

/**
 * @typedef {object} StoredPly
 * @property {number} parent
 * @property {number} number
 * @property {number} line
 * @property {string} fen
 * @property {boolean} isCheck
 * @property {number} moveNumber
 * @property {string} san
 * @property {string} path
 * @property {number[]} nags
 * @property {string[]} intro
 * @property {string[]} comment
 * @property {string[]} outro
 * @property {string[]} shapes
 * @property {boolean} hasDiagram
 * @property {number | null} clock
 * @property {string | null} score
 * @property {number | null} chances
 * @property {Judgement | null} judgement
 * @property {string | null} better
 */

/**
 * @typedef {object} GameBody
 * @property {string} pgn
 * @property {[string, string][]} tags
 * @property {StoredPly[]} plies
 * @property {[number | null, number | null]} losses
 */

/**
 * A ply in the tree of a game. The first of `next` continues its line, and the others start side
 * lines.
 * @typedef {StoredPly & { before: Ply | null, next: Ply[] }} Ply
 */

/** @type {readonly Side[]} */
const SIDES = [0, 1];
const SIDE_NAMES = /** @type {const} */ (["White", "Black"]);

/** @returns {Entry[]} */
function readEntries() {
  const lines = (byId("games").textContent ?? "").split("\n");
  return lines.filter((line) => line.trim()).map((line) => JSON.parse(line));
}

/**
 * @param {{ body: string }} entry
 * @returns {Promise<GameBody>}
 */
function unpack({ body }) {
  const bytes = Uint8Array.from(atob(body), (character) => character.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new Response(stream).json();
}

/** A game that has been unpacked. If it has a fault, it has no plies. */
class Game {
  /**
   * @param {ListedGame} listed
   * @param {GameBody} body
   */
  constructor(listed, body) {
    this.listed = listed;
    this.body = body;
    /** @type {Ply[]} */
    this.plies = [];
    for (const stored of body.plies) {
      // The starting position comes first, and so finds no parent.
      const before = this.plies[stored.parent] ?? null;
      const ply = { ...stored, before, next: [] };
      before?.next.push(ply);
      this.plies.push(ply);
    }
    /** The starting position, and then each move of the main line. */
    this.mainLine = this.plies.filter((ply) => ply.line === 0);
    this.hasScores = this.mainLine.some((ply) => ply.before && ply.score);
  }

  /**
   * The value of a tag, unless it is missing or stands for none.
   * @param {string} name
   */
  tag(name) {
    const value = this.body.tags.findLast(([own]) => own === name)?.[1].trim();
    return value === "?" || value === "-" ? undefined : value;
  }

  /** The players, as a title. */
  title() {
    return SIDES.map((side) => nameOf(this.listed, side)).join(" – ");
  }

  /** The event, its round, and the date. */
  occasion() {
    const round = this.tag("Round");
    return joined([this.listed.event, round && `Round ${round}`, this.listed.date]);
  }

  /**
   * One side's moves of the main line that have this judgement.
   * @param {Side} side
   * @param {Judgement} judgement
   */
  judged(side, judgement) {
    return this.mainLine.filter((ply) => ply.judgement === judgement && moverOf(ply) === side);
  }
}

/**
 * @param {Listing} game
 * @param {Side} side
 */
function nameOf(game, side) {
  return game.names[side] ?? SIDE_NAMES[side];
}

/** @param {Listing} game */
function openingOf(game) {
  return joined([game.variant, joined([game.eco, game.opening], " ")]);
}

/**
 * The result as it is printed, or nothing if the game has none.
 * @param {Listing} game
 */
function resultOf({ result }) {
  return result && result !== "*" ? result.replaceAll("1/2", "½").replace(/(?<=.)-(?=.)/, "–") : "";
}

/**
 * @param {Ply} ply
 * @returns {Side}
 */
function turnOf(ply) {
  return ply.fen.split(" ")[1] === "w" ? 0 : 1;
}

/**
 * @param {Ply} ply
 * @returns {Side}
 */
function moverOf(ply) {
  return turnOf(ply) === 0 ? 1 : 0;
}

/**
 * The latest ply of the main line that leads to this one.
 * @param {Ply} ply
 */
function onMainLine(ply) {
  let latest = ply;
  while (latest.line !== 0 && latest.before) latest = latest.before;
  return latest;
}

/**
 * The first of some moves of the main line that comes after `ply`. After the last comes the first
 * again.
 * @param {Ply[]} moves
 * @param {Ply | undefined} ply
 */
function nextAmong(moves, ply) {
  // A side line stands in place of the move after its branch, so that move has been seen too.
  const seen = ply ? onMainLine(ply).number + Math.sign(ply.line) : 0;
  return moves.find((move) => move.number > seen) ?? moves[0];
}
