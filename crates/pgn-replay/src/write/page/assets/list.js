// The list of the games, which can be searched and sorted.

/**
 * @typedef {object} Column
 * @property {string} name Its class in the style.
 * @property {string} heading
 * @property {(game: ListedGame) => string | number | null} value What it shows, and is sorted by.
 * @property {(game: ListedGame) => Child[]} [cell] What it shows, if that is more than the value.
 */

/** @type {Column[]} */
const COLUMNS = [
  { name: "place", heading: "No.", value: (game) => game.number },
  playerColumn(0),
  playerColumn(1),
  {
    name: "outcome",
    heading: "Result",
    value: resultOf,
    cell: (game) => [resultOf(game), game.fault && html("span", { class: "flag" }, ["Fault"])],
  },
  { name: "date", heading: "Date", value: (game) => game.date },
  { name: "opening", heading: "Opening", value: openingOf },
  { name: "event", heading: "Event", value: (game) => game.event },
  accuracyColumn(0),
  accuracyColumn(1),
];

/**
 * White's name is the link that the keyboard reaches. A click anywhere in the row follows it.
 * @param {Side} side
 * @returns {Column}
 */
function playerColumn(side) {
  return {
    name: `${SIDE_NAMES[side].toLowerCase()}-player`,
    heading: SIDE_NAMES[side],
    value: (game) => game.names[side] ?? "?",
    cell: (game) => {
      const name = game.names[side] ?? "?";
      const rating = game.ratings[side];
      const parts = [
        side === 0 ? html("a", { href: addressOf(game.number) }, [name]) : html("span", {}, [name]),
        rating !== null && html("span", { class: "rating" }, [`${rating}`]),
      ];
      return [html("div", { class: "entrant" }, parts)];
    },
  };
}

/**
 * @param {Side} side
 * @returns {Column}
 */
function accuracyColumn(side) {
  return {
    name: `${SIDE_NAMES[side].toLowerCase()}-accuracy`,
    heading: `${SIDE_NAMES[side]}'s accuracy`,
    value: (game) => game.accuracies[side],
    cell: (game) => [game.accuracies[side] !== null && `${game.accuracies[side]}%`],
  };
}

/**
 * What people type for the characters that Unicode does not split into a letter and an accent.
 * @type {Record<string, string>}
 */
const PLAIN_LETTERS = { ł: "l", ø: "o", đ: "d", ð: "d", ı: "i", ß: "ss", æ: "ae", "’": "'" };

/**
 * Text without its letter case and accents, for searching.
 * @param {string} text
 */
function folded(text) {
  const plain = text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
  return plain.replace(/[^ -~]/g, (letter) => PLAIN_LETTERS[letter] ?? letter);
}

/** @param {Listing} game */
function searchedText(game) {
  // People may type a date or a result as the list shows it, or as PGN has it.
  const dates = [game.date, game.date?.replaceAll("-", ".")];
  const parts = [...game.names, game.result, resultOf(game), ...dates, game.event];
  return folded(joined([...parts, openingOf(game), game.fault && "fault"], " "));
}

/** @param {string | number | null} value */
function isBlank(value) {
  return value === null || value === "";
}

class GameList {
  #search = typedById("search", HTMLInputElement);
  #body = byId("rows");
  /** The rows are made when they are first shown, since a link may lead straight to a game. */
  #rows = /** @type {Map<ListedGame, HTMLElement>} */ (new Map());
  #sorted;
  #columns;

  /** @param {ListedGame[]} games */
  constructor(games) {
    this.games = games;
    this.#sorted = games;
    /** The games that the search finds, in the order that they are listed. */
    this.found = games;
    this.#columns = COLUMNS.filter(({ value }) => games.some((game) => !isBlank(value(game))));
    fill(
      byId("columns"),
      this.#columns.map((column) => this.#heading(column)),
    );
    this.#search.addEventListener("input", () => this.#update());
    this.#body.addEventListener("click", ({ target }) => {
      const isBesideLink = target instanceof Element && !target.closest("a");
      if (isBesideLink && getSelection()?.isCollapsed) {
        target.closest("tr")?.querySelector("a")?.click();
      }
    });
  }

  /** @param {ListedGame | undefined} lastOpen The game that gets the focus. */
  show(lastOpen) {
    if (this.#rows.size === 0) this.#update();
    const link = lastOpen && this.#rows.get(lastOpen)?.querySelector("a");
    link?.focus();
  }

  /**
   * Returns whether the key has a meaning here.
   * @param {string} key
   */
  press(key) {
    const focused = document.activeElement;
    const row = focused?.closest("#rows tr");
    const first = this.#body.querySelector("a");
    if (key === "ArrowDown") (row ? row.nextElementSibling?.querySelector("a") : first)?.focus();
    else if (key === "ArrowUp" && row) {
      (row.previousElementSibling?.querySelector("a") ?? this.#search).focus();
    } else if (key === "Enter" && focused === this.#search) first?.click();
    else return false;
    return true;
  }

  #update() {
    const words = folded(this.#search.value).match(/[^\s,]+/g) ?? [];
    this.found = this.#sorted.filter((game) =>
      words.every((word) => searchedText(game).includes(word)),
    );
    fill(
      this.#body,
      this.found.map((game) => this.#row(game)),
    );
    const noun = this.games.length === 1 ? "game" : "games";
    const all = `${this.games.length.toLocaleString("en")} ${noun}`;
    const isAll = this.found.length === this.games.length;
    fill(byId("count"), [isAll ? all : `${this.found.length.toLocaleString("en")} of ${all}`]);
  }

  /** @param {ListedGame} game */
  #row(game) {
    /** @param {Column} column */
    const cell = ({ name, value, cell }) =>
      html(
        "td",
        { class: name, title: value(game) ?? "" },
        cell?.(game) ?? [`${value(game) ?? ""}`],
      );
    const row = this.#rows.get(game) ?? html("tr", {}, this.#columns.map(cell));
    this.#rows.set(game, row);
    return row;
  }

  /** @param {Column} column */
  #heading(column) {
    const button = html("button", { type: "button" }, [column.heading]);
    const heading = html("th", { class: column.name, scope: "col" }, [button]);
    if (column.name === "place") heading.ariaSort = "ascending";
    button.addEventListener("click", () => {
      const isDescending = heading.ariaSort === "ascending";
      for (const other of byId("columns").children) other.ariaSort = null;
      heading.ariaSort = isDescending ? "descending" : "ascending";
      this.#sort(column, isDescending ? -1 : 1);
    });
    return heading;
  }

  /**
   * Games with no value come last in either direction.
   * @param {Column} column
   * @param {1 | -1} direction
   */
  #sort({ value }, direction) {
    const { compare } = new Intl.Collator(undefined, { numeric: true });
    this.#sorted = this.games.toSorted(
      (one, other) =>
        Number(isBlank(value(one))) - Number(isBlank(value(other))) ||
        direction * compare(`${value(one)}`, `${value(other)}`),
    );
    this.#update();
  }
}
