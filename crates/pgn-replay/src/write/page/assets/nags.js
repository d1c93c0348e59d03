// The usual symbols for NAGs. Those up to 139 are the PGN standard's, and the others are ChessPad's
// and Scid's.

/**
 * Each symbol, its meaning, and the NAGs that it stands for. Most remarks have a NAG for each side
 * and for several degrees, which books print alike.
 * @type {[symbol: string, meaning: string, nags: number[]][]}
 */
const NAG_SYMBOLS = [
  ["!", "Good move", [1]],
  ["?", "Mistake", [2]],
  ["!!", "Brilliant move", [3]],
  ["??", "Blunder", [4]],
  ["!?", "Interesting move", [5]],
  ["?!", "Inaccuracy", [6]],
  ["□", "Only move", [7, 8]],
  ["☒", "Worst move", [9]],
  ["=", "Equal position", [10, 11, 12]],
  ["∞", "Unclear position", [13]],
  ["⩲", "White is slightly better", [14]],
  ["⩱", "Black is slightly better", [15]],
  ["±", "White is better", [16]],
  ["∓", "Black is better", [17]],
  ["+−", "White is winning", [18, 20]],
  ["−+", "Black is winning", [19, 21]],
  ["⨀", "Zugzwang", [22, 23]],
  ["○", "More space", [24, 25, 26, 27, 28, 29]],
  ["⟳", "Lead in development", [30, 31, 32, 33, 34, 35]],
  ["↑", "With the initiative", [36, 37, 38, 39]],
  ["→", "With an attack", [40, 41]],
  ["=∞", "With compensation", [44, 45, 46, 47]],
  ["⊞", "Control of the centre", [48, 49, 50, 51, 52, 53]],
  ["⟫", "Control of the kingside", [54, 55, 56, 57, 58, 59]],
  ["⟪", "Control of the queenside", [60, 61, 62, 63, 64, 65]],
  ["⇆", "With counterplay", [130, 131, 132, 133, 134, 135]],
  ["⊕", "Time trouble", [136, 137, 138, 139]],
  ["∆", "With the idea", [140]],
  ["∇", "Aimed against", [141]],
  ["⌓", "Better is", [142]],
  ["≤", "Worse is", [143]],
  ["=", "Equivalent is", [144]],
  ["RR", "Editor's remark", [145]],
  ["N", "Novelty", [146]],
  ["×", "Weak point", [147]],
  ["⊥", "Endgame", [148]],
];

/**
 * The upper and the lower sign of the symbols that the style draws, since many fonts lack them.
 * @type {Record<string, string>}
 */
const STACKED_SYMBOLS = { "⩲": "+=", "⩱": "=+" };

/** @type {Record<Judgement, { nag: number, name: string, plural: string }>} */
const JUDGEMENTS = {
  inaccuracy: { nag: 6, name: "Inaccuracy", plural: "Inaccuracies" },
  mistake: { nag: 2, name: "Mistake", plural: "Mistakes" },
  blunder: { nag: 4, name: "Blunder", plural: "Blunders" },
};

/**
 * A NAG with no usual symbol is shown as PGN has it.
 * @param {number} nag
 */
function symbolOf(nag) {
  const found = NAG_SYMBOLS.find(([, , nags]) => nags.includes(nag));
  return { symbol: found?.[0] ?? `$${nag}`, meaning: found?.[1] ?? `NAG ${nag}` };
}

/**
 * Whether the NAG is one of `!`, `?` and their pairs, which are attached to the move.
 * @param {number} nag
 */
function isGrade(nag) {
  return nag >= 1 && nag <= 6;
}

/**
 * Whether the NAG is read before its move, as in "better is 12. Nf3".
 * @param {number} nag
 */
function isPrefix(nag) {
  return nag >= 140 && nag <= 145;
}
