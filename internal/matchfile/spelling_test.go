package matchfile

import (
	"bytes"
	"compress/gzip"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

func TestASavedCopyReadsTheSame(t *testing.T) {
	const file = "date,home,away,home_score,away_score\n2024-03-09,Zoë,José,2.5,1\n2024-03-19,José,Bo,0,0\n"
	encode := func(charset encoding.Encoding) string {
		text, err := charset.NewEncoder().String(file)
		if err != nil {
			t.Fatal(err)
		}
		return text
	}
	replace := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(file) }
	var zipped bytes.Buffer
	w := gzip.NewWriter(&zipped)
	if _, err := w.Write([]byte(file)); err != nil || w.Close() != nil {
		t.Fatal("cannot compress")
	}
	want := ids(t, file, Options{}) // these follow from the content
	for name, saved := range map[string]string{
		"BOM":             byteOrderMark + file,
		"UTF-16":          encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
		"unmarked UTF-16": encode(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)),
		"Windows-1252":    encode(charmap.Windows1252),
		"mixed encodings": replace("ë", "\xeb"),
		"gzip":            zipped.String(),
		"CRLF":            replace("\n", "\r\n"),
		"CR":              replace("\n", "\r"),
		"semicolons":      "sep=;\n" + replace(",", ";", ".", ","),
		"tabs":            replace(",", "\t"),
		"padded quotes":   replace("Zoë", ` "Zoë" `, "Bo", " Bo\u00a0"),
		"empty rows":      replace("\n", "\n,,,,\n\n"),
		"title":           "Results, 2024\n\n" + file,
		"fenced":          "```csv\n" + file + "```\n",
		"month first":     replace("2024-03-09", "3/9/24", "2024-03-19", "3/19/24"),
	} {
		if got := ids(t, saved, Options{}); !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", name, got, want)
		}
	}
	if got := ids(t, encode(charmap.Macintosh), Options{Encoding: "macintosh"}); !slices.Equal(got, want) {
		t.Errorf("named encoding: got %v, want %v", got, want)
	}
	if _, err := tryOpen(t, zipped.String()[:zipped.Len()-12], Options{SkipBad: true}); err == nil {
		t.Error("a gzip file that is cut short was read")
	}
}

func TestDates(t *testing.T) {
	for want, spellings := range map[string][]string{
		"2024-03-09T00:00:00Z": {"20240309", "2024/3/9", "09.03.2024", "9-Mar-24", "Saturday, March 9th, 2024", "45360", "2024年3月9日"},
		"2024-03-09T18:30:00Z": {
			"2024-03-09 18:30:00 UTC", "2024-03-09T18:30", "2024-03-09 19:30:00+01", "2024-03-09T13:30:00-0500", "9/3/2024 6:30 PM",
			"Sat, 09 Mar 2024 18:30:00 GMT", "Sat Mar 9 19:30:00 CET 2024", "20240309T183000Z", "1710009000", "1710009000000", "45360.7708333",
		},
		"2024-03-09T00:05:00.25Z": {"2024-03-09 12:05:00,25 am", "1709942700.25"},
		"":                        {"31/02/2024", "soon", "7", "2024-03-09 25:00", "2024-03-09 10:00 IST", "20,181,231"},
	} {
		for _, text := range spellings {
			got := ""
			if at, err := (&dates{order: dayFirst}).parse(text); err == nil {
				got = at.UTC().Format(time.RFC3339Nano)
			}
			if got != want {
				t.Errorf("%q is %q, want %q", text, got, want)
			}
		}
	}
}

func TestNumbers(t *testing.T) {
	n := numbers{mark: decimalComma}
	for text, want := range map[string]float64{
		"1,234": 1.234, "1.234": 1234, "1,234.5": 1234.5, "1.234,5": 1234.5, "1\u202f234": 1234, "0.125": 0.125, "−2": -2, "50%": 0.5, "1e-06": 1e-6,
	} {
		if got, err := n.parse(text); got != want || err != nil {
			t.Errorf("%q is %v, %v; want %v", text, got, err, want)
		}
	}
	for _, text := range []string{"Inf", "1e999", "1,2,3", "12 kg", "0x10"} {
		if got, err := n.parse(text); err == nil {
			t.Errorf("%q is %v", text, got)
		}
	}
}

func TestCellIsSafeAndComesBack(t *testing.T) {
	texts := []string{""}
	for i := 0; len(texts) < 20_000; i++ {
		for _, piece := range []string{"'", "=", "+", "-", "@", " ", "\t", "a", "1.0"} {
			texts = append(texts, texts[i]+piece)
		}
	}
	for _, text := range texts[1:] {
		cell := Cell(text)
		if strings.ContainsAny(cell[:1], "=+-@\t ") {
			t.Fatalf("%q is not safe", cell)
		}
		if got := (row{cells: []string{trim(cell)}}).name(column{1, "id"}); got != text {
			t.Fatalf("%q comes back as %q", cell, got)
		}
	}
}
