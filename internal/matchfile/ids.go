package matchfile

import (
	"encoding/binary"
	"encoding/hex"
	"strconv"

	"github.com/cespare/xxhash/v2"
)

// maxPlainDigits is the longest id taken for a count of rows, which another file may
// share. Longer numbers come from a game's own database.
const maxPlainDigits = 8

// maxMadeIDBytes is room for any id that a namer makes up, less its prefix.
const maxMadeIDBytes = 32

// namer gives matches the ids by which a ladder knows them.
type namer struct {
	prefix   string
	verbatim bool // even plain numbers stay as they are
}

// id names a match that has the given number of identical twins before it.
func (n namer) id(s *sheet, twin int) string {
	if s.id != "" && !n.qualifies(s.id) {
		return n.prefix + s.id
	}
	var sum [8]byte
	binary.BigEndian.PutUint64(sum[:], s.fingerprint())
	id := append(make([]byte, 0, 64), n.prefix...)
	if s.id != "" {
		return string(hex.AppendEncode(append(append(id, s.id...), '-'), sum[:5]))
	}
	if id = hex.AppendEncode(append(id, "m-"...), sum[:]); twin > 0 {
		id = strconv.AppendInt(append(id, '-'), int64(twin+1), 10)
	}
	return string(id)
}

// qualifies reports whether an id gets a suffix from its match's content.
func (n namer) qualifies(id string) bool {
	return !n.verbatim && len(id) <= maxPlainDigits && digits(id)
}

// fingerprint hashes a match's time, sides and outcome, whatever the order of its rows.
// Ladders keep ids made from it: if it changed, a second import would rate a file again.
func (s *sheet) fingerprint() uint64 {
	rosters := make([]uint64, 0, 16)
	rosters = resize(rosters, len(s.teams))
	for i := range s.seats {
		rosters[s.seats[i].team] += xxhash.Sum64String(s.seats[i].player)
	}
	var sides uint64
	var scratch [32]byte
	for i, roster := range rosters {
		b := binary.LittleEndian.AppendUint64(scratch[:0], roster)
		sides += xxhash.Sum64(appendFloat(appendWhole(b, s.teams[i].rank), s.teams[i].score))
	}
	b := binary.LittleEndian.AppendUint64(scratch[:0], sides)
	b = binary.LittleEndian.AppendUint64(b, uint64(s.at.value.seconds))
	return xxhash.Sum64(appendInt(b, int(s.at.value.nanos)))
}

func digits(text string) bool {
	for i := range len(text) {
		if text[i] < '0' || text[i] > '9' {
			return false
		}
	}
	return text != ""
}
