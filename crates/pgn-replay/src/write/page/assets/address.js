// Keeps the game and the ply in the address, as `#game=3&ply=12`. A ply of a side line adds
// `&line=2`, which counts the game's side lines in the order of the text.

/** Browsers refuse to change the address more than about ten times a second. */
const ADDRESS_INTERVAL_MS = 125;

/**
 * @param {number} game
 * @param {Ply} [ply]
 */
function addressOf(game, ply) {
  const parts = [`#game=${game}`, ply && `ply=${ply.number}`, !!ply?.line && `line=${ply.line}`];
  return joined(parts, "&");
}

/** Whatever the address does not give is 0. */
function readAddress() {
  const fields = new URLSearchParams(location.hash.slice(1));
  /** @param {string} name */
  const number = (name) => Number(fields.get(name));
  return { game: number("game"), ply: number("ply"), line: number("line") };
}

/** Changes the address without showing anything anew. */
class AddressBar {
  /** An address that waits for the interval to pass. */
  #pending = "";
  #isWaiting = false;

  constructor() {
    // After Back, a pending address would overwrite the entry that the reader has returned to.
    window.addEventListener("popstate", () => {
      this.#pending = "";
    });
  }

  /**
   * For a step, which Back should pass over.
   * @param {string} address
   */
  replace(address) {
    this.#pending = address;
    if (!this.#isWaiting) this.#writeAndWait();
  }

  /**
   * For a jump, which Back should undo.
   * @param {string} address
   */
  push(address) {
    this.#write();
    if (address !== location.hash) history.pushState(null, "", address);
  }

  #write() {
    if (this.#pending) history.replaceState(null, "", this.#pending);
    this.#pending = "";
  }

  #writeAndWait() {
    this.#isWaiting = this.#pending !== "";
    if (this.#isWaiting) setTimeout(() => this.#writeAndWait(), ADDRESS_INTERVAL_MS);
    this.#write();
  }
}
