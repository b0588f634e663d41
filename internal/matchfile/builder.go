package matchfile

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/cespare/xxhash/v2"
	"google.golang.org/protobuf/proto"

	"github.com/skillserver/skillserver/internal/game"
)

// builder makes a History. The reader of a file's shape hands it sheets and entries
// in file order; it spools them, and at the end collates them.
type builder struct {
	*History
	options Options
	now     time.Time
	parts   *sorter // every card, by key

	joinable bool    // sheets with one id are parts of one match
	twoViews bool    // a match may have a row from each side, with no id to join them
	log      bool    // the file's order stands, whatever its times say
	timed    bool    // some match has a time
	shuffled bool    // the times go back somewhere
	latest   instant // the last time given, which a match without one follows
	repeats  int     // matches listed again
	mirrors  int     // rows that show an earlier row's match from the other side
	mirrored bool    // the file lists matches from both sides, so those rows are left out

	slab   slab
	record []byte
}

func newBuilder(options Options) *builder {
	return &builder{
		History: &History{
			spool: new(spool),
			order: &sorter{compare: byTime},
			names: namer{prefix: options.IDPrefix, verbatim: options.KeepIDs},
		},
		options: options,
		now:     time.Now(),
		parts:   &sorter{compare: byKey},
		latest:  instant{seconds: math.MinInt64},
	}
}

func (b *builder) build(ctx context.Context, src *source) error {
	if err := b.read(ctx, src); err != nil {
		return err
	}
	if err := b.collate(ctx); err != nil {
		return err
	}
	if src.guessed.Load() {
		b.note("the text is not UTF-8, so it is read as Windows-1252; --encoding names another")
	}
	if b.repeats > 0 {
		b.note("matches listed again with the same id count once: %d left out", b.repeats)
	}
	b.noteMirrors()
	if b.bad.Count > 0 && !b.options.SkipBad {
		return &b.bad
	}
	return nil
}

func (b *builder) read(ctx context.Context, src *source) error {
	in, err := src.lines(ctx)
	var first string
	for err == nil && (first == "" || isComment(first)) {
		first, err = in.next()
		first = strings.TrimSpace(first)
	}
	switch {
	case errors.Is(err, io.EOF):
		return errors.New("the file is empty")
	case err != nil:
		return err
	case isJSON(first):
		return b.readJSON(ctx, src)
	}
	t, err := openTable(ctx, src, b.options)
	if err != nil {
		return err
	}
	return t.read(b)
}

func (b *builder) note(format string, args ...any) {
	b.notes = append(b.notes, fmt.Sprintf(format, args...))
}

// addSheet takes a match, or a part of one.
func (b *builder) addSheet(s *sheet) error {
	if err := doubtOf(s.fault); err != nil {
		return err
	}
	if s.at.set {
		b.shuffled = b.shuffled || s.at.value.compare(b.latest) < 0
		b.timed, b.latest = true, s.at.value
	}
	c := card{key: xxhash.Sum64String(s.id), line: int64(s.line), at: b.latest, round: s.round}
	if s.id == "" {
		c.key = s.fingerprint()
	} else if len(s.id) <= maxPlainDigits && digits(s.id) {
		number, _ := strconv.Atoi(s.id) // so few digits always fit
		// Numbered matches mostly come in order, and a key that keeps it spares both sorts their work.
		c.number, c.key = uint32(number), uint64(len(s.id))<<32|uint64(number)
	}
	if b.check(s) != nil {
		c.kind = unsoundCard
	}
	var err error
	if c.span, err = b.store(s); err != nil {
		return err
	}
	return b.parts.add(c)
}

// addEntry takes an entry that is not a result.
func (b *builder) addEntry(line int, kind cardKind, message proto.Message) error {
	b.log = true
	record, err := proto.Marshal(message)
	if err != nil {
		return err
	}
	at, err := b.spool.add(record)
	if err != nil {
		return err
	}
	return b.parts.add(card{span: at, key: uint64(line), line: int64(line), kind: kind})
}

func (b *builder) store(s *sheet) (span, error) {
	b.record = s.encode(b.record[:0])
	return b.spool.add(b.record)
}

// check returns what keeps a sheet from being a match that a ladder would take.
func (b *builder) check(s *sheet) *Error {
	if s.fault != nil {
		return s.fault
	}
	if s.plain(b.now) && len(b.names.prefix)+max(len(s.id), maxMadeIDBytes) <= game.MaxIDBytes {
		return nil
	}
	err := game.CheckResult(b.slab.result(s, b.names.id(s, 0)), b.now)
	if err == nil {
		return nil
	}
	if s.id != "" {
		err = fmt.Errorf("match %q: %w", s.id, err)
	}
	return &Error{s.line, err}
}

// doubtOf returns a fault if it must stop the reading.
func doubtOf(fault *Error) error {
	if fault != nil {
		if _, ok := errors.AsType[doubt](fault); ok {
			return fault
		}
	}
	return nil
}
