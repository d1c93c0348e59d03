// Draws a position as SVG, for the screen and for a printed diagram.

/** The side of a square, which is the size that the pieces are drawn in. */
const SQUARE = 45;
const FILES = "abcdefgh";

/** @type {Record<string, string>} */
const ROLES = { p: "pawn", n: "knight", b: "bishop", r: "rook", q: "queen", k: "king" };

/**
 * The letters of `[%cal]` and `[%csl]`. Any other is drawn in green.
 * @type {Record<string, string>}
 */
const SHAPE_COLOURS = { R: "red", Y: "yellow", B: "blue", O: "yellow", C: "blue" };

/**
 * A name such as `white pawn`.
 * @param {string} letter The piece's letter in a FEN.
 */
function pieceName(letter) {
  return `${letter < "a" ? "white" : "black"} ${ROLES[letter.toLowerCase()]}`;
}

/**
 * @param {string} letter
 * @param {Attributes} attributes
 */
function drawPiece(letter, attributes = {}) {
  return svg("use", { href: `#${pieceName(letter).replace(" ", "-")}`, ...attributes });
}

/**
 * The letter of the piece on each occupied square.
 * @param {string} fen
 */
function piecesOf(fen) {
  // Crazyhouse adds its pockets in brackets, and a `~` after a promoted piece.
  const ranks = fen.replace(/[[ ].*|~/g, "").split("/");
  /** @type {Map<string, string>} */
  const pieces = new Map();
  ranks.forEach((rank, row) => {
    const letters = rank.replace(/\d/g, (count) => ".".repeat(Number(count)));
    [...letters].forEach((letter, file) => {
      if (letter !== ".") pieces.set(`${FILES[file]}${8 - row}`, letter);
    });
  });
  return pieces;
}

/**
 * The squares that a move or a shape names: two, one for a drop, or none for a null move.
 * @param {string} text
 * @returns {string[]}
 */
function squaresOf(text) {
  return text.match(/[a-h][1-8]/g) ?? [];
}

/** Draws the board from one side. */
class BoardPainter {
  /** @param {boolean} isFlipped Whether Black is at the bottom. */
  constructor(isFlipped) {
    this.isFlipped = isFlipped;
  }

  /** @param {Ply} ply */
  draw(ply) {
    const pieces = [...piecesOf(ply.fen)];
    const king = turnOf(ply) === 0 ? "K" : "k";
    const checked = pieces.filter(([, letter]) => ply.isCheck && letter === king);
    const label = pieces.map(([square, letter]) => `${pieceName(letter)} ${square}`).join(", ");
    const viewBox = `0 0 ${8 * SQUARE} ${8 * SQUARE}`;
    return svg("svg", { class: "board", viewBox, role: "img", "aria-label": label }, [
      ...this.#squares(),
      ...squaresOf(ply.path).map((square) => this.#tint(square, "last-move")),
      ...checked.map(([square]) => this.#tint(square, "check")),
      ...this.#coordinates(),
      ...pieces.map(([square, letter]) =>
        drawPiece(letter, { class: "piece", "data-square": square, ...this.#corner(square) }),
      ),
      ...ply.next.slice(1).map((sideLine) => this.#shape(sideLine.path, "fork")),
      ply.better && this.#shape(ply.better, "better"),
      ...ply.shapes.map((shape) => this.#shape(shape, SHAPE_COLOURS[shape.charAt(0)] ?? "green")),
      this.#badge(ply),
    ]);
  }

  /**
   * Lets a piece on a board that has been drawn glide to its square.
   * @param {Element} board
   * @param {string} from
   * @param {string} to
   */
  glide(board, from, to) {
    const start = this.#corner(from);
    const end = this.#corner(to);
    const transform = [`translate(${start.x - end.x}px, ${start.y - end.y}px)`, "none"];
    const piece = board.querySelector(`.piece[data-square="${to}"]`);
    piece?.animate({ transform }, { duration: 140, easing: "ease-out" });
  }

  /**
   * The top left corner of a square.
   * @param {string} square
   */
  #corner(square) {
    const file = FILES.indexOf(square.charAt(0));
    const rank = Number(square.charAt(1)) - 1;
    return {
      x: SQUARE * (this.isFlipped ? 7 - file : file),
      y: SQUARE * (this.isFlipped ? rank : 7 - rank),
    };
  }

  /** @param {string} square */
  #centre(square) {
    const { x, y } = this.#corner(square);
    return { x: x + SQUARE / 2, y: y + SQUARE / 2 };
  }

  #squares() {
    let dark = "";
    for (let row = 0; row < 8; row++) {
      for (let column = 1 - (row % 2); column < 8; column += 2) {
        dark += `M${column * SQUARE} ${row * SQUARE}h${SQUARE}v${SQUARE}h-${SQUARE}z`;
      }
    }
    const size = 8 * SQUARE;
    return [
      svg("rect", { class: "light", width: size, height: size }),
      svg("path", { class: "dark", d: dark }),
    ];
  }

  /** The files along the bottom edge, and the ranks along the left one. */
  #coordinates() {
    return [...FILES].flatMap((_, index) => {
      const far = this.isFlipped ? 7 - index : index;
      const shade = `coordinate ${index % 2 === 0 ? "on-dark" : "on-light"}`;
      const file = { x: (index + 1) * SQUARE - 1.5, y: 8 * SQUARE - 2, "text-anchor": "end" };
      const rank = { x: 1.5, y: (7 - index) * SQUARE + 8.5 };
      return [
        svg("text", { class: shade, ...file }, [FILES.charAt(far)]),
        svg("text", { class: shade, ...rank }, [`${far + 1}`]),
      ];
    });
  }

  /**
   * @param {string} square
   * @param {string} kind
   */
  #tint(square, kind) {
    const size = { width: SQUARE, height: SQUARE };
    return svg("rect", { class: kind, "data-square": square, ...this.#corner(square), ...size });
  }

  /**
   * An arrow between the two squares that `text` names, or a ring on its one square.
   * @param {string} text
   * @param {string} colour
   */
  #shape(text, colour) {
    const [from, to = from] = squaresOf(text);
    if (!from || !to) return null;
    const start = this.#centre(from);
    if (from === to) {
      const circle = { cx: start.x, cy: start.y, r: SQUARE / 2 - 2 };
      return svg("circle", { class: `ring ${colour}`, "data-squares": from, ...circle });
    }
    const end = this.#centre(to);
    const tip = Math.hypot(end.x - start.x, end.y - start.y) - 3;
    const degrees = (Math.atan2(end.y - start.y, end.x - start.x) * 180) / Math.PI;
    return svg("path", {
      class: `arrow ${colour}`,
      "data-squares": from + to,
      d: `M8 -4H${tip - 18}V-12L${tip} 0L${tip - 18} 12V4H8z`,
      transform: `translate(${start.x} ${start.y}) rotate(${degrees})`,
    });
  }

  /**
   * The move's `!` or `?`, on the corner of its square.
   * @param {Ply} ply
   */
  #badge(ply) {
    const nag = ply.judgement ? JUDGEMENTS[ply.judgement].nag : ply.nags.find(isGrade);
    const square = squaresOf(ply.path).at(-1);
    if (!nag || !square) return null;
    const radius = 9;
    const corner = this.#corner(square);
    const x = Math.min(corner.x + SQUARE - 3, 8 * SQUARE - radius);
    const y = Math.max(corner.y + 3, radius);
    return svg("g", { class: `badge ${ply.judgement ?? "good"}` }, [
      svg("circle", { cx: x, cy: y, r: radius }),
      svg("text", { x, y: y + 3.8 }, [symbolOf(nag).symbol]),
    ]);
  }
}
