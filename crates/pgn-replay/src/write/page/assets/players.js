// What is shown beside the board for each player: the name, the clock, and a variant's extras.

/**
 * @param {Game} game
 * @param {Ply} ply
 * @param {Side} side
 * @returns {Child[]}
 */
function describePlayer(game, ply, side) {
  const rating = game.listed.ratings[side];
  const clock = clockOf(ply, side);
  const clockClass = turnOf(ply) === side ? "clock running" : "clock";
  return [
    nameWithColour(game, side),
    rating !== null && html("span", { class: "rating" }, [`${rating}`]),
    html("span", { class: "extras" }, extrasOf(ply, side)),
    clock !== null && html("span", { class: clockClass }, [formatClock(clock)]),
  ];
}

/**
 * @param {Game} game
 * @param {Side} side
 */
function nameWithColour(game, side) {
  const colour = SIDE_NAMES[side].toLowerCase();
  return html("span", { class: `name ${colour}` }, [nameOf(game.listed, side)]);
}

/**
 * The clock after that side's latest move. An earlier move's clock would be out of date.
 * @param {Ply} ply
 * @param {Side} side
 */
function clockOf(ply, side) {
  const latest = moverOf(ply) === side ? ply : ply.before;
  return latest?.before ? latest.clock : null;
}

/**
 * As a chess clock shows it: rounded down, and with any tenths only in the last minute.
 * @param {number} seconds
 */
function formatClock(seconds) {
  const allTenths = Math.floor(Math.round(Math.abs(seconds) * 1000) / 100);
  const whole = Math.floor(allTenths / 10);
  const minutes = Math.floor(whole / 60);
  /** @param {number} count */
  const twoDigits = (count) => `${count % 60}`.padStart(2, "0");
  const start = minutes < 60 ? minutes : `${Math.floor(minutes / 60)}:${twoDigits(minutes)}`;
  const tenths = minutes === 0 && allTenths % 10 > 0 ? `.${allTenths % 10}` : "";
  return `${seconds < 0 ? "−" : ""}${start}:${twoDigits(whole)}${tenths}`;
}

/**
 * A side's pocket in Crazyhouse, or the checks that it still needs in Three-check.
 * @param {Ply} ply
 * @param {Side} side
 * @returns {Child[]}
 */
function extrasOf(ply, side) {
  const checks = ply.fen.match(/ (\d)\+(\d) /)?.[side + 1];
  if (checks) return [`${checks} ${checks === "1" ? "check" : "checks"} to go`];
  const pockets = ply.fen.match(/\[(.*)\]/)?.[1] ?? "";
  return [...(side === 0 ? "PNBRQ" : "pnbrq")].map((letter) => {
    const count = pockets.split(letter).length - 1;
    if (count === 0) return null;
    const picture = { viewBox: `0 0 ${SQUARE} ${SQUARE}`, role: "img" };
    return html("span", { class: "pocket", "data-piece": letter }, [
      svg("svg", { ...picture, "aria-label": pieceName(letter) }, [drawPiece(letter)]),
      `${count}`,
    ]);
  });
}
