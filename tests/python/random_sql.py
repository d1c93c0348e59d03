"""Seeded random expressions, over every operator and function."""

import random

COLUMNS = {
    "integer": ["ply", "game", "elo", "white_elo", "eval_cp", "eval_mate", "material", "plies"]
    + ["material_before", "move_index"],
    "float": ["clock", "clock_before", "move_time", "score", "white_score"],
    "text": ["san", "captured", "white", "comment", "speed", "pieces", '"tag:WhiteTitle"', '"to"'],
    "boolean": ["is_check", "is_castle", "is_check_before"],
    "date": ["date"],
}
LISTS = {
    "integer": ["nags", "board", "legal_move_indexes"],
    "float": ["clocks", "move_times"],
    "text": ["sans", "legal_moves"],
}
LITERALS = {
    "integer": ["0", "1", "2", "3", "-1", "-7", "10", "40", "100", "1500", "3037000500"],
    "decimal": ["0.1", "0.5", "-2.5", "1.25", "0.15", "30.0", "0.0"],
    "float": ["1e-1", "2.5e0", "0e0", "-3e2", "1e17", "1e308"],
    "text": ["''", "'e4'", "'P'", "'blitz'", "'GM'", "'it''s'", "'O-O'", "'ÉİΣ'", "'e2e4'"],
    "boolean": ["TRUE", "false"],
    "date": ["DATE '2025-05-01'", "DATE '2025-05-02'"],
}
LIKE = ["%", "_", "N%", "%x%", "___", "%+", "%a%e%", "b_itz", "K%P%vK%", "%é%", "%\\%", "_%ς", "i%"]
REGEXES = [
    "^[NB]x", r"\d$", r"^\w+$", r"\W", r"\s", r"\bs", r"[^\d\s]{4}", "(?i)é|gm", "a.b", "^KR?P*v",
    "[+&&#]", "[[a]", "[]x]", "[^]a-z]", "[[:upper:]]{2}", r"\<", "[--/]", "[~~]", r"\pL\D\S", "",
    "{", "O{1, 2}", "[a-h]{1,}x", "e{,2}", r"\p{Lu}\x{78}",
]  # fmt: skip
NUMBERS = ["integer", "integer", "decimal", "float"]
TYPES = [*NUMBERS, "text", "text", "boolean", "date"]

# How tightly each form binds. Brackets stand only where SQL needs them, to test the order.
OR, AND, NOT, IS, COMPARISON, TEST, CONCATENATION, SUM, PRODUCT, SIGN, ATOM = range(11)


class Generator:
    def __init__(self, seed):
        self.dice = random.Random(seed)
        self.pick = self.dice.choice

    def sql(self, kind, depth, floor=OR):
        """An expression of this type, in brackets if it binds less tightly than `floor`."""
        if depth <= 0:
            return self.leaf(kind)
        forms = [getattr(self, kind, self.any_type)] * 4 + [self.any_type]
        precedence, text = self.pick(forms)(kind, depth - self.pick([1, 1, 2]))
        return text if precedence >= floor else f"({text})"

    def leaf(self, kind):
        if kind in COLUMNS and self.dice.random() < 0.65:
            return self.pick(COLUMNS[kind])
        return self.pick(LITERALS[kind])

    def alike(self, kind, count, depth, floor=OR):
        """Values that can be brought to this type. The first has it."""
        others = {"float": NUMBERS, "decimal": ["integer", "decimal"]}.get(kind, [kind])
        values = [self.sql(kind, depth, floor)]
        for _ in range(count - 1):
            is_null = self.dice.random() < 0.06
            values.append("NULL" if is_null else self.sql(self.pick(others), depth, floor))
        return values

    def any_type(self, kind, depth):
        one, two, three = self.alike(kind, 3, depth)
        condition, other = self.sql("boolean", depth), self.sql("boolean", 0)
        subject, value = self.alike(self.pick(TYPES), 2, depth - 1)
        return ATOM, self.pick(
            [
                f"coalesce({one}, {two})",
                f"least({one}, {two})",
                f"GREATEST({two}, {one}, {three})",
                f"CASE WHEN {condition} THEN {one} END",
                f"case when {condition} then {two} when {other} then {one} else {three} end",
                f"CASE {subject} WHEN {value} THEN {one} ELSE {two} END",
            ]
        )

    def number(self, kind, depth):
        operators = ["+", "-", "*", "%", *{"integer": ["//"], "float": ["/", "//"]}.get(kind, [])]
        form = self.pick([*operators, *operators, "abs", "sign", "round", "round"])
        if form in operators:
            precedence = SUM if form in "+-" else PRODUCT
            kinds = self.dice.sample([kind, self.pick([kind, "integer"])], 2)
            if kind == "float" and form == "/":
                kinds = [self.pick(NUMBERS), self.pick(NUMBERS)]
            elif kind == "float" and form == "//":
                kinds = [self.pick(NUMBERS), self.pick(["decimal", "float"])]
            left, right = (self.sql(kinds[side], depth, precedence + side) for side in (0, 1))
            return precedence, f"{left} {form} {right}"
        if form == "sign":
            return SIGN, f"{self.pick('--+')} {self.sql(kind, depth, SIGN)}"
        digits = self.pick(["", ", 0", ", 1", ", 2", ", -1", ", -2"]) if form == "round" else ""
        return ATOM, f"{form}({self.sql(kind, depth)}{digits})"

    decimal = float = number

    def integer(self, kind, depth):
        if self.dice.random() < 0.85:
            return self.number(kind, depth)
        a_list = self.pick(self.pick(list(LISTS.values())))
        return ATOM, f"length({self.pick([a_list, self.sql('text', depth)])})"

    def text(self, _, depth):
        if self.dice.random() < 0.3:
            return ATOM, f"lower({self.sql('text', depth)})"
        # DuckDB writes a NaN's sign, which depends on the processor.
        finite = self.pick([*COLUMNS["float"], "clock / 7e6", "elo * 1e13", "eval_cp / 100"])
        other = self.sql(self.pick(["text", "integer", "decimal", "boolean", "date"]), depth, SUM)
        parts = [self.sql("text", depth, SUM), self.pick([other, other, finite])]
        return CONCATENATION, " || ".join(self.dice.sample(parts, 2))

    def boolean(self, _, depth):
        kind, maybe_not = self.pick(TYPES), self.pick(["", "", "NOT "])
        one, two, three = self.alike(kind, 3, depth, CONCATENATION)
        constants = ", ".join(self.dice.choices(LITERALS[kind], k=4))
        item, text = self.pick(list(LISTS)), self.sql("text", depth, CONCATENATION)
        wanted = self.sql(item if item == "text" else self.pick(NUMBERS), depth)
        like = f"{text} {maybe_not}{self.pick(['LIKE', 'ILIKE'])}"
        options = self.pick(["", "", ", 'i'"])
        logic = self.pick([AND, OR])
        conditions = [self.sql("boolean", depth, logic) for _ in range(self.pick([2, 3]))]
        comparison = (
            COMPARISON,
            f"{one} {self.pick(['=', '!=', '<>', '<', '<=', '>', '>='])} {two}",
        )
        return self.pick(
            [
                *[comparison] * 4,
                *[(logic, (" AND " if logic == AND else " or ").join(conditions))] * 4,
                (NOT, f"NOT {self.sql('boolean', depth, NOT)}"),
                (COMPARISON, f"date {self.pick('<=>')} '2025-05-0{self.pick('12')}'"),
                (IS, f"{self.sql(kind, depth, COMPARISON)} IS {maybe_not}NULL"),
                (IS, f"{one} IS {maybe_not}DISTINCT FROM {two}"),
                (TEST, f"{one} {maybe_not}BETWEEN {two} AND {three}"),
                (TEST, f"{one} {maybe_not}IN ({two}, {three})"),
                (TEST, f"{one} {maybe_not}IN ({constants})"),
                (TEST, f"{like} '{self.pick(LIKE)}'"),
                (TEST, f"{like} '%' || {self.leaf('text')} || '_'"),
                (ATOM, f"regexp_matches({text}, '{self.pick(REGEXES)}'{options})"),
                (ATOM, f"list_contains({self.pick(LISTS[item])}, {wanted})"),
            ]
        )
