// Sets out the moves of a game with their notes, for the screen and for print.

/**
 * Moves that follow each other with no break. `depth` is 0 on the main line, and counts the side
 * lines that the passage is in. A comment that follows a side line is a passage with no moves.
 * @typedef {{ depth: number, plies: Ply[], startsLine?: boolean, comment?: string[] }} Passage
 */

/** Deeper side lines are not indented further, or no room would be left for them. */
const MAX_INDENT = 8;
/** A list of moves that is no higher than this, in pixels, has no room for the earlier moves. */
const LOW_BOX = 240;

/**
 * Cuts a game into passages, in the order that they are read. A passage ends where side lines
 * follow, and after each move for which `breaksAfter` is true.
 * @param {Ply} start
 * @param {(ply: Ply) => boolean} breaksAfter
 */
function passagesOf(start, breaksAfter) {
  /** @type {Passage[]} */
  const passages = [];
  /**
   * @param {Ply | undefined} first
   * @param {number} depth
   */
  function addLine(first, depth) {
    /** @type {Ply[]} */
    let plies = [];
    for (let ply = first; ply; ply = ply.next[0]) {
      plies.push(ply);
      const siblings = ply.before?.next ?? [];
      const sideLines = siblings[0] === ply ? siblings.slice(1) : [];
      if (sideLines.length > 0 || ply.next.length === 0 || breaksAfter(ply)) {
        passages.push({ depth, plies, startsLine: plies[0] === first });
        plies = [];
      }
      for (const sideLine of sideLines) {
        addLine(sideLine, depth + 1);
        if (sideLine.outro.length > 0) passages.push({ depth, plies: [], comment: sideLine.outro });
      }
    }
  }
  addLine(start.next[0], 0);
  return passages;
}

/**
 * `12.` for White's move, and `12…` for Black's.
 * @param {Ply} ply
 */
function numberOf(ply) {
  return `${ply.moveNumber}${moverOf(ply) === 0 ? "." : "…"}`;
}

/**
 * A move as plain text, such as `12… Nf6??`.
 * @param {Ply} ply
 */
function moveText(ply) {
  const grades = ply.nags.filter(isGrade).map((nag) => symbolOf(nag).symbol);
  return `${numberOf(ply)} ${ply.san}${grades.join("")}${impliedGrade(ply)}`;
}

/**
 * The symbol of a judgement that no NAG states. Its brackets show that it is not the annotator's.
 * @param {Ply} ply
 */
function impliedGrade({ judgement, nags }) {
  return judgement && !nags.some(isGrade) ? ` (${symbolOf(JUDGEMENTS[judgement].nag).symbol})` : "";
}

/**
 * A move with its evaluation and its judgement, in one line.
 * @param {Ply} ply
 */
function describePly(ply) {
  const move = ply.before ? moveText(ply) : "Starting position";
  return joined([move, scoreOf(ply), ply.judgement && JUDGEMENTS[ply.judgement].name]);
}

/**
 * A move that mates shows that by its own `#`, and gets no score.
 * @param {Ply} ply
 */
function scoreOf({ score }) {
  return score !== "#0" && score?.replace("-", "−");
}

/**
 * A move with its symbols, and with its number if that is given.
 * @param {Ply} ply
 * @param {string} number
 * @returns {Child[]}
 */
function moveParts(ply, number) {
  /** @param {number} nag */
  const symbol = (nag) => {
    const { symbol, meaning } = symbolOf(nag);
    const [top, bottom] = STACKED_SYMBOLS[symbol] ?? [];
    const stack = top && bottom && { class: "nag stacked", "data-top": top, "data-bottom": bottom };
    return html("span", { class: "nag", title: meaning, ...stack }, [symbol]);
  };
  const remarks = ply.nags.filter((nag) => !isGrade(nag) && !isPrefix(nag));
  return [
    ...ply.nags.filter(isPrefix).flatMap((nag) => [symbol(nag), " "]),
    number && html("span", { class: "number" }, [`${number} `]),
    ply.san,
    ...ply.nags.filter(isGrade).map(symbol),
    impliedGrade(ply),
    ...remarks.flatMap((nag) => [" ", symbol(nag)]),
  ];
}

/** @param {string[]} paragraphs */
function commentOf(paragraphs) {
  const children = paragraphs.map((text) => html("p", { dir: "auto" }, [text]));
  return paragraphs.length > 0 && html("div", { class: "comment" }, children);
}

/**
 * A passage as running text, with its comments between the moves.
 * @param {Passage} passage
 * @param {(ply: Ply, parts: Child[]) => Element} wrapMove
 */
function runningText({ depth, plies, startsLine, comment = [] }, wrapMove) {
  const children = plies.flatMap((ply, index) => {
    const isAfterText = index === 0 || ply.intro.length > 0 || !!ply.before?.comment.length;
    const number = moverOf(ply) === 0 || isAfterText ? numberOf(ply) : "";
    const move = wrapMove(ply, moveParts(ply, number));
    return [commentOf(ply.intro), " ", move, " ", commentOf(ply.comment), " "];
  });
  const kind = depth === 0 ? "main-line" : "side-line";
  const element = html("div", { class: joined([kind, startsLine && "starts"], " ") }, [
    ...children,
    commentOf(comment),
  ]);
  element.style.setProperty("--depth", `${Math.min(depth, MAX_INDENT)}`);
  return element;
}

/** The moves on the screen: the main line in two columns, and the side lines as running text. */
class MoveList {
  #box = byId("moves");
  /** @type {Map<Ply, HTMLElement>} */
  #links = new Map();
  #game = 0;

  /** @param {Game} game */
  show(game) {
    this.#links.clear();
    this.#game = game.listed.number;
    const start = game.plies[0];
    if (!start) {
      const fault = `This game can't be shown on a board: ${game.listed.fault}`;
      fill(this.#box, [html("p", { class: "fault" }, [fault]), html("pre", {}, [game.body.pgn])]);
      return;
    }
    const passages = passagesOf(start, (ply) => ply.line === 0 && ply.comment.length > 0);
    const result = resultOf(game.listed);
    fill(this.#box, [
      commentOf(start.comment),
      ...passages.flatMap((passage) =>
        passage.depth === 0
          ? [
              this.#columns(passage.plies),
              commentOf(passage.comment ?? passage.plies.at(-1)?.comment ?? []),
            ]
          : [runningText(passage, (ply, parts) => this.#link(ply, parts))],
      ),
      result && html("p", { class: "result" }, [result]),
    ]);
  }

  /**
   * Marks the current move, and scrolls to it.
   * @param {Ply} ply
   * @param {boolean} keepsScroll
   */
  mark(ply, keepsScroll) {
    this.#box.querySelector("[aria-current]")?.removeAttribute("aria-current");
    const link = this.#links.get(ply);
    link?.setAttribute("aria-current", "true");
    if (keepsScroll) return;
    // `scrollIntoView` would move the whole page too, and on a phone take the board out of sight.
    // The move goes high in the box, since its comment is below it.
    const above = this.#box.clientHeight > LOW_BOX ? this.#box.clientHeight / 4 : 4;
    this.#box.scrollTop = link ? link.offsetTop - above : 0;
  }

  /**
   * The move that an element of the list belongs to.
   * @param {Node} node
   */
  plyAt(node) {
    return [...this.#links].find(([, link]) => link.contains(node))?.[0];
  }

  /**
   * The arrow keys reach every move, so Tab passes over them.
   * @param {Ply} ply
   * @param {Child[]} parts
   */
  #link(ply, parts) {
    const attributes = { href: addressOf(this.#game, ply), tabindex: -1 };
    const link = html("a", { class: joined(["move", ply.judgement], " "), ...attributes }, parts);
    this.#links.set(ply, link);
    return link;
  }

  /** @param {Ply[]} plies */
  #columns(plies) {
    const cells = plies.flatMap((ply, index) => {
      const isWhite = moverOf(ply) === 0;
      const score = scoreOf(ply);
      const parts = [
        html("span", {}, moveParts(ply, "")),
        score && html("span", { class: "score" }, [score]),
      ];
      return [
        (isWhite || index === 0) && html("span", { class: "number" }, [`${ply.moveNumber}`]),
        !isWhite && index === 0 && html("span", { class: "gap" }, ["…"]),
        this.#link(ply, parts),
      ];
    });
    return html("div", { class: "columns" }, cells);
  }
}
