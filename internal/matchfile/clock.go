package matchfile

import (
	"regexp"
	"strconv"
	"strings"
	"time"
)

var (
	// clockPattern captures hours, minutes, seconds, their fraction, a or p, a zone's name,
	// and an offset's sign, hours and minutes.
	clockPattern = regexp.MustCompile(`(?i)(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?[\s\pZ]*(?:([ap])\.?m\b\.?)?` +
		`\s*(z\b|utc|gmt|[a-z]{2,3}t\b)?\s*(?:([-+])(\d\d?):?(\d\d)?(?:\s*\(.*\)| [a-z]{3,4}$)?)?`)
	// zoneHours leaves out the names that several zones share, such as CST and IST.
	zoneHours = map[string]int{
		"": 0, "z": 0, "utc": 0, "gmt": 0, "wet": 0, "bst": 1, "cet": 1, "cest": 2, "eet": 2, "eest": 3, "jst": 9, "kst": 9,
		"aest": 10, "aedt": 11, "edt": -4, "est": -5, "cdt": -5, "mdt": -6, "mst": -7, "pdt": -7, "pst": -8,
	}
)

// cutClock takes the time of day out of a date, as the time since midnight in UTC.
func cutClock(text string) (date string, sinceMidnight time.Duration, ok bool) {
	m := clockPattern.FindStringSubmatch(text)
	if m == nil {
		return text, 0, true
	}
	number := func(i int) time.Duration {
		n, _ := strconv.Atoi(m[i]) // a part that is left out is 0
		return time.Duration(n)
	}
	hours, minutes, seconds := number(1), number(2), number(3)
	zone, known := zoneHours[strings.ToLower(m[6])]
	ok = known && hours <= 24 && minutes < 60 && seconds <= 60
	if m[5] != "" {
		if hours %= 12; strings.EqualFold(m[5], "p") {
			hours += 12
		}
	}
	offset := time.Duration(zone) * time.Hour
	if m[7] != "" {
		if offset = number(8)*time.Hour + number(9)*time.Minute; m[7] == "-" {
			offset = -offset
		}
	}
	sinceMidnight = hours*time.Hour + minutes*time.Minute + seconds*time.Second + time.Duration(nanosOf(m[4]))
	return strings.Replace(text, m[0], " ", 1), sinceMidnight - offset, ok
}

// nanosOf reads the digits after a decimal mark.
func nanosOf(fraction string) int {
	nanos, _ := strconv.Atoi((fraction + "000000000")[:9])
	return nanos
}

func isTimeOfDay(text string) bool {
	rest, _, ok := cutClock(text)
	return ok && rest == " "
}
