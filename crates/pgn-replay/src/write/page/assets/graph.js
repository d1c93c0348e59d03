// The graph of a game's evaluation, and the table of how well each side played.

/** @typedef {{ x: number, y: number }} Point */

/**
 * Draws White's win percent along the main line. A unit of x is a ply, and y runs from 0 at the top
 * to 100.
 * @param {Ply[]} mainLine
 */
function drawGraph(mainLine) {
  const last = mainLine.length - 1;
  let white = "";
  let black = "";
  for (const points of evaluatedStretches(mainLine)) {
    const curve = points.map(({ x, y }) => `L${x} ${y}`).join("");
    white += `M${points[0]?.x} 100${curve}V100z`;
    black += `M${points[0]?.x} 0${curve}V0z`;
  }
  const viewBox = `0 0 ${last} 100`;
  const picture = { viewBox, preserveAspectRatio: "none", role: "img" };
  const curves = svg("svg", { ...picture, "aria-label": "White's chances, move by move" }, [
    svg("path", { class: "white-share", d: white }),
    svg("path", { class: "black-share", d: black }),
    svg("path", { class: "level", d: `M0 50H${last}` }),
  ]);
  const dots = mainLine.map((ply) => {
    if (!ply.judgement || ply.chances === null) return null;
    const style = `left: ${(100 * ply.number) / last}%; bottom: ${ply.chances}%`;
    return html("span", { class: `dot ${ply.judgement}`, style });
  });
  return html("div", { class: "graph" }, [curves, ...dots]);
}

/**
 * The stretches of plies that have an evaluation. Each reaches half a ply further on both sides, so
 * that a lone evaluation is visible.
 * @param {Ply[]} mainLine
 */
function evaluatedStretches(mainLine) {
  /** @type {Point[][]} */
  const stretches = [];
  mainLine.forEach(({ chances }, x) => {
    if (chances === null) return;
    const y = 100 - chances;
    if (typeof mainLine[x - 1]?.chances !== "number") stretches.push([{ x: x - 0.5, y }]);
    stretches.at(-1)?.push({ x, y });
    if (typeof mainLine[x + 1]?.chances !== "number") stretches.at(-1)?.push({ x: x + 0.5, y });
  });
  return stretches;
}

/**
 * Each side's accuracy, counts of mistakes and average loss.
 * @param {Game} game
 * @param {(moves: Ply[], label: string) => Child} showCount
 */
function drawSummary(game, showCount) {
  const judgements = /** @type {Judgement[]} */ (Object.keys(JUDGEMENTS));
  const headings = ["Accuracy", ...judgements.map((judgement) => JUDGEMENTS[judgement].plural)];
  const rows = SIDES.map((side) => {
    const accuracy = game.listed.accuracies[side];
    const counts = judgements.map((judgement) => {
      const moves = game.judged(side, judgement);
      const label = `${SIDE_NAMES[side]}'s ${JUDGEMENTS[judgement].plural.toLowerCase()}`;
      return html("td", { class: judgement }, [moves.length > 0 ? showCount(moves, label) : "0"]);
    });
    return html("tr", {}, [
      html("th", { scope: "row" }, [nameWithColour(game, side)]),
      html("td", { class: "accuracy" }, [accuracy === null ? "–" : `${accuracy}%`]),
      ...counts,
      html("td", {}, [`${game.body.losses[side] ?? "–"}`]),
    ]);
  });
  const head = html("tr", {}, [
    html("td"),
    ...headings.map((heading) => html("th", { scope: "col" }, [heading])),
    html("th", { scope: "col", title: "Average centipawn loss" }, ["ACPL"]),
  ]);
  return html("table", { class: "summary" }, [html("thead", {}, [head]), html("tbody", {}, rows)]);
}

/** The graph and the table on the screen, where a click on either goes to a move. */
class Analysis {
  #cursor = html("span", { class: "cursor" });
  #caption = html("span", { class: "caption" });
  /** @type {Ply[]} */
  #mainLine = [];
  /** @type {Ply | undefined} */
  #current;
  #jump;

  /** @param {(ply: Ply | undefined) => void} jump */
  constructor(jump) {
    this.#jump = jump;
  }

  /** @param {Game} game */
  show(game) {
    this.#mainLine = game.mainLine;
    byId("analysis").hidden = !game.hasScores;
    if (!game.hasScores) {
      fill(byId("graph"), []);
      fill(byId("summary"), []);
      return;
    }
    const graph = drawGraph(game.mainLine);
    graph.append(this.#cursor);
    graph.addEventListener("click", (event) => this.#jump(this.#plyUnder(graph, event)));
    graph.addEventListener("mousemove", (event) => this.#describe(this.#plyUnder(graph, event)));
    graph.addEventListener("mouseleave", () => this.#describe(this.#current));
    fill(byId("graph"), [this.#caption, graph]);
    fill(byId("summary"), [drawSummary(game, (moves, label) => this.#countButton(moves, label))]);
  }

  /**
   * In a side line, the cursor stays where that leaves the main line.
   * @param {Ply} ply
   */
  mark(ply) {
    this.#current = ply;
    this.#cursor.style.left = `${(100 * onMainLine(ply).number) / (this.#mainLine.length - 1)}%`;
    this.#describe(ply);
  }

  /** @param {Ply | undefined} ply */
  #describe(ply) {
    fill(this.#caption, [ply && describePly(ply)]);
  }

  /**
   * A dot takes the clicks on all of it, though in a long game it covers several plies.
   * @param {Element} graph
   * @param {MouseEvent} event
   */
  #plyUnder(graph, { target, clientX }) {
    const dot = target instanceof Element ? target.closest(".dot")?.getBoundingClientRect() : null;
    const x = dot ? dot.left + dot.width / 2 : clientX;
    const { left, width } = graph.getBoundingClientRect();
    return this.#mainLine[Math.round(((x - left) / width) * (this.#mainLine.length - 1))];
  }

  /**
   * @param {Ply[]} moves
   * @param {string} label
   */
  #countButton(moves, label) {
    const title = `Go to the next of ${label}`;
    const button = html("button", { type: "button", title }, [`${moves.length}`]);
    button.addEventListener("click", () => this.#jump(nextAmong(moves, this.#current)));
    return button;
  }
}
