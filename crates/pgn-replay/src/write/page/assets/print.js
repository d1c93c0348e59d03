// Sets the open game as a book would. Only `print.css` shows the result.

const START_PLACEMENT = "rnbqkbnr/pppppppp/8/8/8/8/PPPPPPPP/RNBQKBNR";

/** @param {Ply} ply */
function needsDiagram(ply) {
  if (!ply.before) return ply.hasDiagram || !ply.fen.startsWith(START_PLACEMENT);
  const isError = ply.judgement === "mistake" || ply.judgement === "blunder";
  return ply.hasDiagram || (isError && ply.line === 0);
}

/**
 * @param {Game} game
 * @param {BoardPainter} painter
 * @returns {Child[]}
 */
function typeset(game, painter) {
  const start = game.plies[0];
  if (!start) return [titleOf(game), html("pre", {}, [game.body.pgn])];
  const passages = passagesOf(
    start,
    (ply) => needsDiagram(ply) || (ply.line === 0 && ply.comment.length > 0),
  );
  const text = html("div", { class: "text" }, [
    needsDiagram(start) && diagram(start, painter),
    commentOf(start.comment),
    ...passages.map((passage) => typesetPassage(passage, painter)),
    html("p", { class: "result" }, [resultOf(game.listed)]),
  ]);
  const analysis = game.hasScores && [
    drawGraph(game.mainLine),
    drawSummary(game, (moves) => `${moves.length}`),
  ];
  return [titleOf(game), text, analysis && html("footer", {}, analysis)];
}

/** @param {Game} game */
function titleOf(game) {
  const players = SIDES.map((side) => {
    const rating = game.listed.ratings[side];
    return joined([nameOf(game.listed, side), rating !== null && `(${rating})`], " ");
  });
  const annotator = game.tag("Annotator");
  return html("header", {}, [
    html("h1", {}, [players.join(" – ")]),
    html("p", {}, [joined([game.occasion(), game.tag("Site")])]),
    html("p", { class: "opening" }, [openingOf(game.listed)]),
    annotator && html("p", {}, [`Notes: ${annotator}`]),
  ]);
}

/**
 * A diagram comes between its move and the comment on it.
 * @param {Passage} passage
 * @param {BoardPainter} painter
 */
function typesetPassage(passage, painter) {
  const text = runningText(passage, (_, parts) => html("span", { class: "move" }, parts));
  const last = passage.plies.at(-1);
  if (last && needsDiagram(last)) {
    [...text.querySelectorAll(".move")].at(-1)?.after(diagram(last, painter));
  }
  return text;
}

/**
 * @param {Ply} ply
 * @param {BoardPainter} painter
 */
function diagram(ply, painter) {
  const caption = ply.before ? `After ${moveText(ply)}` : `${SIDE_NAMES[turnOf(ply)]} to move`;
  const extras = SIDES.map((side) => {
    const own = extrasOf(ply, side).filter(Boolean);
    return own.length > 0 && html("div", { class: "extras" }, [`${SIDE_NAMES[side]}: `, ...own]);
  });
  return html("figure", {}, [painter.draw(ply), html("figcaption", {}, [caption, ...extras])]);
}
