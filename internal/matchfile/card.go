package matchfile

import (
	"cmp"
	"encoding/binary"
)

// cardKind says what a card's record holds.
type cardKind uint32

const (
	matchCard      cardKind = iota // a sheet that is a sound match
	unsoundCard                    // a sheet that is not, at least without its other rows
	definitionCard                 // a Ladder
	playersCard                    // a SetPlayersRequest
	seasonCard                     // a Season
	periodCard                     // a Period
)

// card is the index card of a record in the spool: what is needed to put it in order.
type card struct {
	span
	key    uint64 // a hash of the match's id, or of its content if it has none
	line   int64
	at     instant
	round  uint32 // see parseRound
	number uint32 // the id, if that is a plain number
	twin   uint32 // how many identical matches without ids come before it
	kind   cardKind
}

const cardBytes = 60

func byKey(a, b *card) int {
	if a.key != b.key {
		return cmp.Compare(a.key, b.key)
	}
	return byLine(a, b)
}

func byLine(a, b *card) int { return cmp.Compare(a.line, b.line) }

func byTime(a, b *card) int {
	if order := a.at.compare(b.at); order != 0 {
		return order
	}
	return cmp.Or(cmp.Compare(a.round, b.round), cmp.Compare(a.number, b.number), byLine(a, b))
}

func (c *card) encode(b []byte) []byte {
	for _, n := range [...]int64{c.offset, c.size, int64(c.key), c.line, c.at.seconds} {
		b = binary.LittleEndian.AppendUint64(b, uint64(n))
	}
	for _, n := range [...]uint32{uint32(c.at.nanos), c.round, c.number, c.twin, uint32(c.kind)} {
		b = binary.LittleEndian.AppendUint32(b, n)
	}
	return b
}

func decodeCard(b []byte) card {
	long := func(i int) int64 { return int64(binary.LittleEndian.Uint64(b[8*i:])) }
	short := func(i int) uint32 { return binary.LittleEndian.Uint32(b[40+4*i:]) }
	return card{
		span: span{long(0), long(1)}, key: uint64(long(2)), line: long(3),
		at:    instant{seconds: long(4), nanos: int32(short(0))},
		round: short(1), number: short(2), twin: short(3), kind: cardKind(short(4)),
	}
}
