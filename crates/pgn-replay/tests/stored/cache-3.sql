PRAGMA application_id = 1346850386;
PRAGMA user_version = 3;
CREATE TABLE setups (
    id INTEGER PRIMARY KEY, engine TEXT NOT NULL, options TEXT NOT NULL, search_limit TEXT NOT NULL,
    fingerprint TEXT, multipv INTEGER NOT NULL, UNIQUE (engine, options, search_limit, fingerprint, multipv));
CREATE TABLE analyses (
    setup INTEGER NOT NULL, epd TEXT NOT NULL, is_mate INTEGER NOT NULL, score INTEGER NOT NULL,
    line TEXT NOT NULL, other_lines TEXT, PRIMARY KEY (setup, epd)) WITHOUT ROWID;
INSERT INTO setups VALUES (1, 'Script', '{}', 'nodes 100000', '18063dabeaa7c4e628b1dc5c1d9b0155', 1);
INSERT INTO analyses VALUES (1, 'k7/p7/8/8/8/P7/8/K7 b - -', 1, -7, 'a8b8 a1b1', '[[false,-20,"a7a6 a1b1"]]');
INSERT INTO analyses VALUES (1, 'k7/p7/8/8/8/8/P7/K7 w - - 70 1 moves a1b1', 1, -8, 'a8b8', NULL);
