package matchfile

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

const dayFirst, monthFirst, yearFirst = "dmy", "mdy", "ymd"

// instant is a time in the form of a protobuf Timestamp.
type instant struct {
	seconds int64
	nanos   int32
}

func (a instant) compare(b instant) int {
	if a.seconds != b.seconds {
		return cmp.Compare(a.seconds, b.seconds)
	}
	return cmp.Compare(a.nanos, b.nanos)
}

var (
	dateWord    = regexp.MustCompile(`\d+|[a-z]+`)
	countedTime = regexp.MustCompile(`^(\d{5}|\d{9,19})([.,]\d+)?$`)
	compactTime = regexp.MustCompile(`^((?:1[89]|20)\d\d)(\d\d)(\d\d)(?:[T _]?(\d\d)(\d\d)(\d\d))?(Z|[-+]\d{4}|\.0| .*)?$`)
	// roundedTime is what a spreadsheet makes of a long Unix time.
	roundedTime = regexp.MustCompile(`^\d[.,]\d+[eE]\+?\d\d?$`)
	// partialDate is PGN's way to write a date whose day or month is not known.
	partialDate = regexp.MustCompile(`^\d{4}[-./](\d\d|\?\?)[-./]\?\?$`)
	fillers     = strings.Fields("st nd rd th t at of")
)

// dates reads a table's times. One without a zone is in UTC.
type dates struct {
	table  *table
	column column // where to look for the order
	order  string // of dates such as 01/02/2024, once it is known
}

func (d *dates) parse(text string) (time.Time, error) {
	layout := time.RFC3339
	switch len(text) {
	case len(time.DateOnly):
		layout = time.DateOnly
	case len(time.DateTime):
		layout = time.DateTime
	}
	if at, err := time.Parse(layout, text); err == nil {
		return at, nil
	}
	spelt := strings.TrimPrefix(text, "'")
	if partialDate.MatchString(spelt) {
		spelt = strings.ReplaceAll(spelt, "??", "01")
	} else if roundedTime.MatchString(spelt) {
		count, _ := strconv.ParseFloat(strings.Replace(spelt, ",", ".", 1), 64) // the pattern admits only numbers
		spelt = strconv.FormatFloat(count, 'f', -1, 64)
	}
	if m := compactTime.FindStringSubmatch(spelt); m != nil {
		if spelt = m[1] + "-" + m[2] + "-" + m[3]; m[4] != "" {
			spelt += " " + m[4] + ":" + m[5] + ":" + m[6]
		}
		spelt += strings.TrimPrefix(m[7], ".0")
	} else if m := countedTime.FindStringSubmatch(spelt); m != nil {
		return parseCount(m[1], m[2]), nil
	}

	spelt, sinceMidnight, ok := cutClock(spelt)
	parts, order := splitDate(spelt)
	if ok && order == "" && isDate(parts) {
		if order = d.findOrder(spelt); order == "" {
			return time.Time{}, doubt(fmt.Sprintf(
				"%q may have the day or the month first, and no row settles it; pass --date-order dmy or --date-order mdy", text))
		}
		if _, ok := makeDate(parts, order); !ok {
			return time.Time{}, fmt.Errorf("%q is not a date in the order %s", text, order)
		}
	}
	if day, valid := makeDate(parts, order); ok && valid {
		return day.Add(sinceMidnight), nil
	}
	return time.Time{}, fmt.Errorf("%q is not a date such as 2024-03-09 or 2024-03-09T18:30:00Z", text)
}

// parseCount reads a spreadsheet's count of days, or Unix time in seconds or a finer unit.
func parseCount(whole, fraction string) time.Time {
	if len(whole) == 5 {
		days, _ := strconv.ParseFloat(whole+strings.Replace(fraction, ",", ".", 1), 64)
		const unixEpoch, secondsADay = 25569, 24 * 60 * 60
		return time.Unix(int64(math.Round((days-unixEpoch)*secondsADay)), 0)
	}
	point := len(whole) - max(len(whole)-9, 0)/3*3
	seconds, _ := strconv.ParseInt(whole[:point], 10, 64)
	return time.Unix(seconds, int64(nanosOf(whole[point:]+strings.TrimLeft(fraction, ".,"))))
}

// splitDate returns a date's three numbers, and their order if the spelling shows it.
func splitDate(text string) (parts []string, order string) {
	month := ""
	for _, word := range dateWord.FindAllString(strings.ToLower(text), -1) {
		switch number := monthNumber(word); {
		case digits(word):
			parts = append(parts, word)
		case number != "" && month == "":
			month = number
		case !slices.Contains(fillers, word) && !isWeekday(word):
			return nil, ""
		}
	}
	if month != "" {
		parts, order = slices.Insert(parts, min(1, len(parts)), month), dayFirst
	}
	switch {
	case len(parts) != 3:
		return nil, ""
	case len(parts[0]) == 4:
		return parts, yearFirst
	}
	return parts, order
}

func monthNumber(word string) string {
	for month := time.January; month <= time.December; month++ {
		if abbreviates(word, month.String()) {
			return strconv.Itoa(int(month))
		}
	}
	return ""
}

func isWeekday(word string) bool {
	for day := time.Sunday; day <= time.Saturday; day++ {
		if abbreviates(word, day.String()) {
			return true
		}
	}
	return false
}

func abbreviates(word, name string) bool {
	return len(word) >= 3 && len(word) <= len(name) && strings.EqualFold(word, name[:len(word)])
}

// isDate reports whether the parts make a date in any order.
func isDate(parts []string) bool {
	return slices.ContainsFunc([]string{dayFirst, monthFirst, yearFirst}, func(order string) bool {
		_, ok := makeDate(parts, order)
		return ok
	})
}

func makeDate(parts []string, order string) (time.Time, bool) {
	if parts == nil || order == "" {
		return time.Time{}, false
	}
	part := func(letter string) string { return parts[strings.Index(order, letter)] }
	layout := "2006-1-2"
	if len(part("y")) == 2 {
		layout = "06-1-2"
	}
	day, err := time.Parse(layout, part("y")+"-"+part("m")+"-"+part("d"))
	return day, err == nil
}

// findOrder looks through the file for a date that can be read only one way.
func (d *dates) findOrder(doubtful string) string {
	if d.order != "" {
		return d.order
	}
	for r := range d.table.survey() {
		text, _, _ := cutClock(r.cell(d.column))
		if parts, order := splitDate(text); order == "" {
			_, asDay := makeDate(parts, dayFirst)
			if _, asMonth := makeDate(parts, monthFirst); asDay != asMonth {
				if d.order = monthFirst; asDay {
					d.order = dayFirst
				}
				return d.order
			}
		}
	}
	if strings.Count(doubtful, ".") >= 2 {
		d.order = dayFirst // as in every country that writes 01.02.2024
	}
	return d.order
}
