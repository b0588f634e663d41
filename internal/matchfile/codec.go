package matchfile

import (
	"encoding/binary"
	"errors"
	"math"

	"google.golang.org/protobuf/proto"

	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// encode appends the sheet in the spool's format, which only this process ever reads.
func (s *sheet) encode(b []byte) []byte {
	b = appendText(appendInt(b, s.line), s.id)
	if b = appendBool(b, s.at.set); s.at.set {
		b = appendInt(binary.LittleEndian.AppendUint64(b, uint64(s.at.value.seconds)), int(s.at.value.nanos))
	}
	if b = appendBool(b, s.fault != nil); s.fault != nil {
		return appendText(appendInt(b, s.fault.Line), s.fault.Cause.Error())
	}
	b = appendInt(appendText(b, s.whole), len(s.teams))
	for i := range s.teams {
		t := &s.teams[i]
		b = appendBool(appendFloat(appendWhole(appendText(b, t.label), t.rank), t.score), t.home)
	}
	b = appendInt(b, len(s.seats))
	for i := range s.seats {
		p := &s.seats[i]
		b = appendText(appendInt(appendInt(b, p.line-s.line), p.team), p.player)
		detailed := p.party != "" || p.role != "" || p.weight.set || p.age.set || p.quit
		if b = appendBool(b, detailed); detailed {
			b = appendBool(appendWhole(appendFloat(appendText(appendText(b, p.party), p.role), p.weight), p.age), p.quit)
		}
	}
	return b
}

// decode is the reverse of encode. The sheet's texts share one copy of the record.
func (s *sheet) decode(record []byte) {
	d := decoder{record: record, copied: string(record)}
	s.reset(d.int(), d.text())
	if d.bool() {
		s.at = some(instant{int64(d.fixed()), int32(d.int())})
	}
	if d.bool() {
		s.spoil(d.int(), errors.New(d.text()))
		return
	}
	s.whole = d.text()
	for range d.int() {
		s.teams = append(s.teams, team{d.text(), standing{d.whole(), d.float(), d.bool()}})
	}
	s.seats = resize(s.seats, d.int())
	for i := range s.seats {
		p := &s.seats[i]
		*p = seat{line: s.line + d.int(), team: d.int(), player: d.text()}
		if d.bool() {
			p.party, p.role, p.weight, p.age, p.quit = d.text(), d.text(), d.float(), d.whole(), d.bool()
		}
	}
}

// decodeEntry reads a record that is not a sheet.
func decodeEntry(c card, record []byte) (Entry, error) {
	entry := Entry{Line: int(c.line)}
	if c.kind == definitionCard {
		entry.Definition = new(pb.Ladder)
		return entry, proto.Unmarshal(record, entry.Definition)
	}
	if c.kind == seasonCard {
		entry.Season = new(pb.Season)
		return entry, proto.Unmarshal(record, entry.Season)
	}
	if c.kind == periodCard {
		entry.Period = new(pb.Period)
		return entry, proto.Unmarshal(record, entry.Period)
	}
	entry.SetPlayers = new(pb.SetPlayersRequest)
	return entry, proto.Unmarshal(record, entry.SetPlayers)
}

func appendInt(b []byte, n int) []byte     { return binary.AppendUvarint(b, uint64(n)) }
func appendText(b []byte, s string) []byte { return append(appendInt(b, len(s)), s...) }

func appendBool(b []byte, set bool) []byte {
	if set {
		return append(b, 1)
	}
	return append(b, 0)
}

func appendWhole(b []byte, n optional[int32]) []byte {
	if b = appendBool(b, n.set); n.set {
		b = appendInt(b, int(n.value))
	}
	return b
}

func appendFloat(b []byte, x optional[float64]) []byte {
	if b = appendBool(b, x.set); x.set {
		b = binary.LittleEndian.AppendUint64(b, math.Float64bits(x.value))
	}
	return b
}

type decoder struct {
	record []byte
	copied string
	at     int
}

func (d *decoder) int() int {
	n, size := binary.Uvarint(d.record[d.at:])
	d.at += size
	return int(n)
}

func (d *decoder) bool() bool {
	d.at++
	return d.record[d.at-1] != 0
}

func (d *decoder) fixed() uint64 {
	d.at += 8
	return binary.LittleEndian.Uint64(d.record[d.at-8:])
}

func (d *decoder) text() string {
	size := d.int()
	d.at += size
	return d.copied[d.at-size : d.at]
}

func (d *decoder) whole() optional[int32] {
	if !d.bool() {
		return optional[int32]{}
	}
	return some(int32(d.int()))
}

func (d *decoder) float() optional[float64] {
	if !d.bool() {
		return optional[float64]{}
	}
	return some(math.Float64frombits(d.fixed()))
}
