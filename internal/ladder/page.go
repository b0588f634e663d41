package ladder

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/skillserver/skillserver/internal/fault"
)

const (
	defaultPageSize, maxPageSize = 50, 1000
	// maxPageBytes ends a page early, well inside the 4 MiB that gRPC clients take by default.
	maxPageBytes = 2 << 20
	// tokenBits keeps arithmetic on a forged token from overflowing.
	tokenBits = 53
)

// listing marks page tokens, so that one list refuses another's.
type listing string

const (
	leaderboardPages listing = "L"
	historyPages     listing = "H"
	logPages         listing = "E"
	searchPages      listing = "S"
)

func (l listing) token(from int64) string { return string(l) + strconv.FormatInt(from, 36) }

// page is a part of a list; from is 0 at its start.
type page struct {
	from int64
	size int
}

type pageRequest interface {
	GetPageSize() int32
	GetPageToken() string
}

func parsePage(request pageRequest, of listing) (page, error) {
	if request.GetPageSize() < 0 {
		return page{}, fault.Invalid("page_size", "must not be negative")
	}
	size := cmp.Or(int(request.GetPageSize()), defaultPageSize)
	if size > maxPageSize {
		return page{}, fault.Invalid("page_size", "is %d; the limit is %d", size, maxPageSize)
	}
	if request.GetPageToken() == "" {
		return page{size: size}, nil
	}
	digits, marked := strings.CutPrefix(request.GetPageToken(), string(of))
	from, err := strconv.ParseUint(digits, 36, tokenBits)
	if !marked || err != nil || from == 0 {
		return page{}, errForeignToken
	}
	return page{from: int64(from), size: size}, nil
}

var errForeignToken = fault.Invalid("page_token", "did not come from this list")
