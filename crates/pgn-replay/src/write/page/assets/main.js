// Starts the page, and shows the list or a game, whichever the address names.

class Page {
  #entries = readEntries();
  #address = new AddressBar();
  #viewer = new Viewer(this.#address);
  #list;
  #title;

  constructor() {
    const games = this.#entries
      .flatMap(({ listing, body }) => (listing ? [{ ...listing, body }] : []))
      .map((game, index) => ({ ...game, number: index + 1 }));
    this.#list = new GameList(games);
    const event = games[0]?.event;
    this.#title = event && games.every((game) => game.event === event) ? event : "Chess games";
    fill(byId("title"), [this.#title]);

    onClick("previous-game", () => this.#openNeighbour(-1));
    onClick("next-game", () => this.#openNeighbour(1));
    onClick("to-list", (event) => {
      if (opensElsewhere(event)) return;
      event.preventDefault();
      this.#go("#list");
    });
    onClick("save-all", async () => savePgn(this.#title, await pgnOf(this.#entries)));
    this.#offerTextBetweenGames();
    window.addEventListener("hashchange", () => this.follow());
    document.addEventListener("keydown", (event) => this.#onKey(event));
  }

  /** Shows what the address names. A page of one game opens with that game. */
  async follow() {
    const hash = location.hash;
    const { game, ply, line } = readAddress();
    const games = this.#list.games;
    const listed = games[games.length === 1 && !hash ? 0 : game - 1];
    if (!listed) {
      this.#reveal("list", this.#title);
      this.#list.show(this.#viewer.game?.listed);
      return;
    }
    let open = this.#viewer.game;
    const isNewView = open?.listed !== listed || byId("viewer").hidden;
    if (open?.listed !== listed) {
      open = new Game(listed, await unpack(listed));
      // The reader may have gone on while the game was being unpacked.
      if (location.hash !== hash) return;
      this.#viewer.open(open);
    }
    this.#reveal("viewer", open.title());
    this.#viewer.goTo(ply, line);
    byId("previous-game").ariaDisabled = `${!this.#neighbour(-1)}`;
    byId("next-game").ariaDisabled = `${!this.#neighbour(1)}`;
    if (isNewView && !document.activeElement?.closest("#viewer button")) byId("heading").focus();
  }

  /**
   * @param {"list" | "viewer"} view
   * @param {string} title
   */
  #reveal(view, title) {
    for (const id of ["notice", "list", "viewer"]) byId(id).hidden = id !== view;
    document.title = title;
  }

  /** @param {string} address */
  #go(address) {
    this.#address.push(address);
    this.follow();
  }

  /**
   * The game beside the one that the address names, in the list as it is searched and sorted.
   * @param {1 | -1} step
   */
  #neighbour(step) {
    const found = this.#list.found;
    const place = found.findIndex((game) => game.number === readAddress().game);
    return place < 0 ? undefined : found[place + step];
  }

  /** @param {1 | -1} step */
  #openNeighbour(step) {
    const game = this.#neighbour(step);
    if (game) this.#go(addressOf(game.number));
  }

  #offerTextBetweenGames() {
    const texts = this.#entries.filter((entry) => !entry.listing);
    const details = byId("between");
    details.hidden = texts.length === 0;
    const show = async () => fill(byId("between-text"), await pgnOf(texts));
    details.addEventListener("toggle", show, { once: true });
  }

  /** @param {KeyboardEvent} event */
  #onKey(event) {
    const isBrowsers = event.altKey || event.ctrlKey || event.metaKey;
    if (isBrowsers || document.querySelector("dialog[open]")) return;
    const key = event.key.length === 1 ? event.key.toLowerCase() : event.key;
    if (this.#press(key)) event.preventDefault();
  }

  /**
   * Returns whether the key has a meaning here.
   * @param {string} key
   */
  #press(key) {
    const search = byId("search");
    const isInList = !byId("list").hidden;
    if (key === "/" && document.activeElement !== search) {
      if (!isInList) this.#go("#list");
      search.focus();
    } else if (isInList) {
      return this.#list.press(key);
    } else if (key === "Escape") {
      this.#go("#list");
    } else if (key === "n" || key === "p") {
      this.#openNeighbour(key === "n" ? 1 : -1);
    } else {
      return this.#viewer.press(key);
    }
    return true;
  }
}

/**
 * Unpacks one entry at a time, so that only the PGN of each is kept in memory.
 * @param {Entry[]} entries
 */
async function pgnOf(entries) {
  const texts = [];
  for (const entry of entries) texts.push((await unpack(entry)).pgn);
  return texts;
}

new Page().follow();
