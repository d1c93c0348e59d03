// Shows the open game, and takes the reader's steps through it.

/**
 * The next or the previous of the moves that the game has in this one's position.
 * @param {Ply} ply
 * @param {1 | -1} step
 */
function alternativeTo(ply, step) {
  const moves = ply.before?.next ?? [];
  return moves.length > 1 ? moves.at((moves.indexOf(ply) + step) % moves.length) : undefined;
}

/**
 * From within a side line, this is the move that the line stands in place of.
 * @param {Ply} ply
 */
function wayOut(ply) {
  let first = ply;
  while (first.before?.next[0] === first) first = first.before;
  return first.before?.next[0];
}

/**
 * @typedef {object} Step
 * @property {string} key
 * @property {string} [button] The id of a button that does the same as the key.
 * @property {(ply: Ply, game: Game) => Ply | null | undefined} target Where it leads from a ply.
 */

/** @type {Step[]} */
const STEPS = [
  { key: "Home", button: "first", target: (_, game) => game.mainLine[0] },
  { key: "End", button: "last", target: (_, game) => game.mainLine.at(-1) },
  { key: "ArrowLeft", button: "previous", target: (ply) => ply.before },
  { key: "ArrowRight", button: "next", target: (ply) => ply.next[0] },
  {
    key: "ArrowDown",
    button: "alternative",
    target: (ply) => alternativeTo(ply, 1) ?? wayOut(ply),
  },
  {
    key: "ArrowUp",
    target: (ply) => (ply.before?.next[0] === ply ? wayOut(ply) : alternativeTo(ply, -1)),
  },
  {
    key: "m",
    target: (ply, game) => {
      const judged = game.mainLine.filter((move) => move.judgement);
      return nextAmong(judged, ply);
    },
  },
];

class Viewer {
  /** @type {Game | undefined} */
  game;
  /** @type {Ply | undefined} */
  #ply;
  #painter = new BoardPainter(false);
  #moves = new MoveList();
  #analysis = new Analysis((ply) => this.#jump(ply, false));
  #fen = typedById("fen", HTMLInputElement);
  #address;

  /** @param {AddressBar} address */
  constructor(address) {
    this.#address = address;
    for (const { key, button } of STEPS) if (button) onClick(button, () => this.press(key));
    onClick("flip", () => this.press("f"));
    onClick("show-keys", () => this.press("?"));
    onClick("show-tags", () => typedById("tags", HTMLDialogElement).showModal());
    onClick("copy-fen", () => this.#copyFen());
    onClick("print", () => window.print());
    onClick("save", () => this.game && savePgn(this.game.title(), [this.game.body.pgn]));
    onClick("moves", (event) => {
      const ply = event.target instanceof Node && this.#moves.plyAt(event.target);
      if (!ply || opensElsewhere(event)) return;
      event.preventDefault();
      this.#jump(ply, true);
    });
    // A game may have many diagrams, so they are drawn only when they are needed.
    window.addEventListener("beforeprint", () => this.#typeset());
    matchMedia("print").addEventListener("change", () => this.#typeset());
  }

  /** @param {Game} game */
  open(game) {
    this.game = game;
    this.#ply = undefined;
    const { orientation } = game.listed;
    if (orientation !== null) this.#painter = new BoardPainter(orientation === 1);
    const result = resultOf(game.listed);
    fill(byId("heading"), [
      html("span", { class: "players" }, [game.title()]),
      result && html("span", { class: "outcome" }, [result]),
    ]);
    fill(byId("occasion"), [joined([openingOf(game.listed), game.occasion()])]);
    fill(
      byId("tag-list"),
      game.body.tags.flatMap(([name, value]) => [html("dt", {}, [name]), html("dd", {}, [value])]),
    );
    byId("viewer").classList.toggle("has-fault", game.plies.length === 0);
    byId("gauge").hidden = !game.hasScores;
    this.#moves.show(game);
    this.#analysis.show(game);
  }

  /**
   * Shows the ply that an address names. If the game has none such, it shows the start, and corrects
   * the address.
   * @param {number} number
   * @param {number} line
   */
  goTo(number, line) {
    const start = this.game?.plies[0];
    if (!this.game || !start) return;
    const ply = this.game.plies.find((ply) => ply.number === number && ply.line === line);
    this.#show(ply ?? start, false);
    if (!ply) this.#address.replace(addressOf(this.game.listed.number, start));
  }

  /**
   * Returns whether the key has a meaning here.
   * @param {string} key
   */
  press(key) {
    const step = STEPS.find((step) => step.key === key);
    if (key === "?") {
      typedById("keys", HTMLDialogElement).showModal();
    } else if (!this.game || !this.#ply) {
      return false;
    } else if (key === "f") {
      this.#painter = new BoardPainter(!this.#painter.isFlipped);
      this.#show(this.#ply, true);
    } else if (step) {
      const target = step.target(this.#ply, this.game) ?? this.#ply;
      this.#show(target, false);
      this.#address.replace(addressOf(this.game.listed.number, target));
    } else {
      return false;
    }
    return true;
  }

  /**
   * @param {Ply | undefined} ply
   * @param {boolean} keepsScroll
   */
  #jump(ply, keepsScroll) {
    if (!this.game || !ply) return;
    this.#show(ply, keepsScroll);
    this.#address.push(addressOf(this.game.listed.number, ply));
  }

  /**
   * @param {Ply} ply
   * @param {boolean} keepsScroll Whether the list of moves stays where it is.
   */
  #show(ply, keepsScroll) {
    const game = this.game;
    if (!game) return;
    this.#drawBoard(ply);
    this.#ply = ply;
    const isFlipped = this.#painter.isFlipped;
    fill(byId("top-player"), describePlayer(game, ply, isFlipped ? 0 : 1));
    fill(byId("bottom-player"), describePlayer(game, ply, isFlipped ? 1 : 0));
    const gauge = byId("gauge");
    gauge.className = joined([isFlipped && "flipped", ply.chances === null && "unknown"], " ");
    gauge.style.setProperty("--chances", `${ply.chances ?? 50}%`);
    // A button that was `disabled` would lose the focus.
    for (const { button, target } of STEPS) {
      if (button) byId(button).ariaDisabled = `${(target(ply, game) ?? ply) === ply}`;
    }
    this.#fen.value = ply.fen;
    this.#moves.mark(ply, keepsScroll);
    this.#analysis.mark(ply);
    fill(byId("spoken"), [joined([describePly(ply), ...ply.comment], ". ")]);
  }

  /** @param {Ply} ply */
  #drawBoard(ply) {
    const board = this.#painter.draw(ply);
    fill(byId("board"), [board]);
    const isStep = ply.before === this.#ply;
    const [from, to] = squaresOf(ply.path);
    if (isStep && from && to && !matchMedia("(prefers-reduced-motion)").matches) {
      this.#painter.glide(board, from, to);
    }
  }

  #typeset() {
    fill(byId("sheet"), this.game ? typeset(this.game, this.#painter) : []);
  }

  async #copyFen() {
    const toast = byId("toast");
    try {
      await navigator.clipboard.writeText(this.#fen.value);
      fill(toast, ["The FEN is copied."]);
    } catch {
      // A page that is served without HTTPS has no access to the clipboard.
      this.#fen.select();
      fill(toast, ["The FEN is selected, for you to copy."]);
    }
    toast.animate({ opacity: [1, 1, 0], offset: [0, 0.8, 1] }, 2000);
  }
}
