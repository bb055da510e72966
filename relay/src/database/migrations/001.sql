-- Keys and match ids are lower-case hex. Times are seconds since 1970.

CREATE TABLE ratings (
    key TEXT NOT NULL,
    queue TEXT NOT NULL,
    name TEXT NOT NULL,
    rating REAL NOT NULL,
    deviation REAL NOT NULL,
    volatility REAL NOT NULL,
    matches INTEGER NOT NULL,
    wins INTEGER NOT NULL,
    played_at INTEGER NOT NULL,
    -- The latest signed record, as JSON.
    record TEXT NOT NULL,
    PRIMARY KEY (key, queue)
) STRICT;
CREATE INDEX ratings_by_rank ON ratings (queue, rating);

CREATE TABLE matches (
    id TEXT PRIMARY KEY,
    queue TEXT NOT NULL,
    -- Null if somebody left before it began. Then it has no replay.
    ending TEXT,
    played_s INTEGER NOT NULL,
    ended_at INTEGER NOT NULL
) STRICT;

CREATE TABLE results (
    match_id TEXT NOT NULL REFERENCES matches,
    key TEXT NOT NULL,
    name TEXT NOT NULL,
    team INTEGER NOT NULL,
    outcome TEXT NOT NULL,
    change INTEGER NOT NULL,
    -- What the player was told, as JSON, to tell them again after a restart.
    told TEXT NOT NULL,
    PRIMARY KEY (match_id, key)
) STRICT;
CREATE INDEX results_by_player ON results (key);

CREATE TABLE offences (
    key TEXT NOT NULL,
    kind TEXT NOT NULL,
    at INTEGER NOT NULL,
    cooldown_s INTEGER NOT NULL
) STRICT;
CREATE INDEX offences_by_player ON offences (key, at);

CREATE TABLE reports (
    match_id TEXT NOT NULL,
    -- Empty for the server's own.
    reporter TEXT NOT NULL,
    accused TEXT NOT NULL,
    name TEXT NOT NULL,
    reason TEXT NOT NULL,
    at INTEGER NOT NULL,
    UNIQUE (match_id, reporter, accused)
) STRICT;

CREATE TABLE bans (
    key TEXT PRIMARY KEY,
    reason TEXT NOT NULL,
    at INTEGER NOT NULL
) STRICT;
