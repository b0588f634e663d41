package journal

import (
	"bytes"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"
)

// awkward is a value that looks like the end of one transaction and the start of the next.
const awkward = "\x00\xff\r\n*1\r\n$4\r\nEXEC\r\n*1\r\n$5\r\nMULTI\r\n\x00"

var sample = []Transaction{
	{{"SET", "head", "1"}, {"ZADD", "board", "25", "ada"}},
	{{"SET", "awkward", awkward}, {"SET", "empty", ""}},
	{{"SET", "head", "2"}},
}

// build returns a journal, and the offsets at which its header and each frame end.
func build(tb testing.TB, transactions []Transaction) (content []byte, ends []int) {
	tb.Helper()
	content, ends = slices.Clone(header), []int{len(header)}
	for _, tx := range transactions {
		frame, err := encodeFrame(int64(len(content)), tx)
		must(tb, err)
		content = append(content, frame...)
		ends = append(ends, len(content))
	}
	return content, ends
}

// soundUpTo returns where the last whole part before offset ends, and how many transactions that keeps.
func soundUpTo(ends []int, offset int) (end, kept int) {
	for i, at := range ends {
		if at <= offset {
			end, kept = at, i
		}
	}
	return end, kept
}

func scanBytes(content []byte) (replayed []Transaction, end int, err error) {
	offset, err := scan(bytes.NewReader(content), int64(len(content)), into(&replayed))
	return replayed, int(offset), err
}

func into(replayed *[]Transaction) func(Transaction) error {
	return func(tx Transaction) error {
		*replayed = append(*replayed, tx)
		return nil
	}
}

func equal(a, b []Transaction) bool {
	return slices.EqualFunc(a, b, func(x, y Transaction) bool { return reflect.DeepEqual(x, y) })
}

func flip(content []byte, at int, mask byte) []byte {
	flipped := slices.Clone(content)
	flipped[at] ^= mask
	return flipped
}

func TestEveryCutKeepsTheWholeTransactions(t *testing.T) {
	whole, ends := build(t, sample)
	for cut := range len(whole) + 1 {
		wantEnd, kept := soundUpTo(ends, cut)
		for _, zeros := range []int{0, 1, len(whole) - cut, 4096} {
			replayed, end, err := scanBytes(slices.Concat(whole[:cut], make([]byte, zeros)))
			if err != nil || end != wantEnd || !equal(replayed, sample[:kept]) {
				t.Fatalf("cut at %d with %d zeros: got %d transactions to offset %d and %v, want %d to offset %d",
					cut, zeros, len(replayed), end, err, kept, wantEnd)
			}
		}
	}
}

func TestEveryFlippedByteIsCaught(t *testing.T) {
	whole, ends := build(t, sample)
	versionAt := len(header) - len("1\r\n")
	for at := range whole {
		frame, kept := soundUpTo(ends, at)
		for _, mask := range []byte{1, 2, 4, 8, 16, 32, 64, 128, 255} {
			replayed, _, err := scanBytes(flip(whole, at, mask))
			if at == versionAt && errors.Is(err, ErrNewerFormat) {
				continue
			}
			if !errors.Is(err, ErrDamaged) || !strings.Contains(err.Error(), fmt.Sprintf("offset %d:", frame)) {
				t.Fatalf("byte %d ^ %#x: got %v, want damage at offset %d", at, mask, err, frame)
			}
			if !equal(replayed, sample[:kept]) {
				t.Fatalf("byte %d ^ %#x: replayed %q", at, mask, replayed)
			}
		}
	}
}

func TestDamageIsNotTakenForATornTail(t *testing.T) {
	whole, ends := build(t, sample)
	before, middle, after := whole[:ends[1]], whole[ends[1]:ends[2]], whole[ends[2]:]
	for name, damaged := range map[string][]byte{
		"frame runs past the end":    bytes.Replace(middle, []byte("\r\n0000"), []byte("\r\n0009"), 1),
		"argument runs past the end": bytes.Replace(middle, []byte("$7\r\n"), []byte("$7000\r\n"), 1),
		"frame is zeroed":            make([]byte, len(middle)),
		"frame is missing":           nil,
		"frame is cut short":         middle[:len(middle)-9],
		"frame is the one before":    whole[ends[0]:ends[1]],
	} {
		if _, _, err := scanBytes(slices.Concat(before, damaged, after)); !errors.Is(err, ErrDamaged) {
			t.Errorf("%s: got %v, want %v", name, err, ErrDamaged)
		}
	}
}

func TestTransactionLargerThanTheBuffer(t *testing.T) {
	want := []Transaction{sample[0], {{"SET", "large", strings.Repeat("x", 3*readAhead)}}, sample[1]}
	whole, _ := build(t, want)
	if replayed, _, err := scanBytes(whole); err != nil || !equal(replayed, want) {
		t.Errorf("got %d transactions and %v", len(replayed), err)
	}
}

// Whatever the bytes, what a scan keeps is a journal that replays the same.
func FuzzScan(f *testing.F) {
	whole, ends := build(f, sample)
	body, err := encodeCommands(sample[1])
	must(f, err)
	for _, seed := range [][]byte{nil, whole, whole[:ends[2]-3], body, []byte("*99999999999\r\n"), []byte("*1\r\n$-1\r\n")} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		// A fuzzer cannot forge checksums, so the bytes are also tried as the body of a sound frame.
		framed := slices.Concat(header, opening(int64(len(header)), int64(len(data))), data, closing(data))
		for _, content := range [][]byte{data, framed} {
			replayed, end, err := scanBytes(content)
			if errors.Is(err, ErrDamaged) || errors.Is(err, ErrNewerFormat) {
				continue
			}
			must(t, err)
			again, endAgain, err := scanBytes(content[:end])
			if err != nil || endAgain != end || !equal(again, replayed) {
				t.Fatalf("kept %q to offset %d, and then %q to offset %d with %v", replayed, end, again, endAgain, err)
			}
		}
	})
}
