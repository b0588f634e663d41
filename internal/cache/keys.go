package cache

import (
	"net/url"
	"strconv"
	"strings"
)

const (
	// prefix begins every key.
	prefix = "skillserver:"
	// formatKey holds the format version of the whole store.
	formatKey = prefix + "format"
	// restoringKey is the set of key prefixes that a restore has begun and not finished.
	restoringKey = prefix + "restoring"
	// The names of all ladders and of all queues, as sets.
	laddersKey = prefix + "ladders"
	queuesKey  = prefix + "queues"
)

// logSegment is how many log entries share a stream. Short streams keep the embedded
// store's reads quick, as it scans a stream from its start.
const logSegment = 1024

// tagged returns the prefix of a ladder's or a queue's keys. The hash tag puts them
// on one Cluster shard, and escaping keeps a name's braces from ending it.
func tagged(kind, name string) string {
	return prefix + "{" + kind + ":" + url.QueryEscape(name) + "}:"
}

// ladderKeys names a ladder's keys. All but the head belong to a generation, so that
// another can be built beside the live one.
type ladderKeys struct {
	prefix     string
	generation int64
}

func keysOfLadder(name string) ladderKeys { return ladderKeys{prefix: tagged("ladder", name)} }

func (k ladderKeys) head() string     { return k.prefix + "head" }
func (k ladderKeys) players() string  { return k.roll(Live) }
func (k ladderKeys) active() string   { return k.live("active") }   // sorted set: listed ids by last game, if they can drop off
func (k ladderKeys) progress() string { return k.live("progress") } // of the job that builds the generation
func (k ladderKeys) logged() string   { return k.live("logged") }   // hash: EntryKey → sequence

// tallied names the sorted set of the ids whose records have a tally, by [Player.Periods].
func (k ladderKeys) tallied() string { return k.live("tallied") }

// roll names a hash of players' records by id.
func (k ladderKeys) roll(r Roll) string { return k.live(string(r)) }

// board names a season's sorted set of ids by minus their ordinal. Seasons count from 0 here.
func (k ladderKeys) board(season int) string { return k.live("board:" + strconv.Itoa(season)) }

// log names the stream that holds the entry at sequence.
func (k ladderKeys) log(sequence int64) string {
	return k.live("log:" + strconv.FormatInt(sequence/logSegment, 10))
}

func (k ladderKeys) live(part string) string {
	return k.prefix + strconv.FormatInt(k.generation, 10) + ":" + part
}

// queueKeys names a queue's keys.
type queueKeys string

func keysOfQueue(name string) queueKeys { return queueKeys(tagged("queue", name)) }

func (k queueKeys) head() string                    { return string(k) + "head" }
func (k queueKeys) definition() string              { return string(k) + "definition" }
func (k queueKeys) events() string                  { return string(k) + "events" }  // stream
func (k queueKeys) holders() string                 { return string(k) + "holders" } // hash: player id → waiting ticket's id
func (k queueKeys) lastGame(playerID string) string { return string(k) + "last:" + playerID }
func (k queueKeys) tickets() shelf                  { return shelf(k + "tickets") }
func (k queueKeys) matches() shelf                  { return shelf(k + "matches") }

// shelf is where tickets or matches are kept: in one hash while they are live, so that
// one read finds them all, and then each in a key of its own, so that Redis expires it.
type shelf string

func (s shelf) live() string           { return string(s) }
func (s shelf) ended(id string) string { return string(s) + ":" + id }

// turnKey is the advisory lock on a head, and bellKey the list on which its release is announced.
func turnKey(head string) string { return beside(head, "turn") }
func bellKey(head string) string { return beside(head, "bell") }

// markKey is written only to have something to wait for replicas on.
func markKey(key string) string { return beside(key, "mark") }

// fleeting is in the name of every key that beside makes. Escaping keeps it out of a ladder's.
const fleeting = ":#"

// beside names a short-lived key on the same shard as another.
func beside(key, part string) string {
	if !strings.Contains(key, "{") {
		key = prefix + "{" + key + "}"
	}
	return key + fleeting + part
}

// streamID returns the id of the stream entry at sequence.
func streamID(sequence int64) string { return strconv.FormatInt(sequence, 10) + "-0" }

// recordField is the only field of a stream entry.
const recordField = "r"
