package ladder

import (
	"cmp"
	"context"
	"slices"

	"github.com/skillserver/skillserver/internal/cache"
	"github.com/skillserver/skillserver/internal/game"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

const (
	// searchSteps bounds one call to about 100,000 players. An index would cost each player
	// a third more memory, for a call that only people make.
	searchSteps = 100_000 / cache.SearchStep
	// skipBits is the part of a page token that says how much of a step has been returned.
	skipBits = 21
)

// Search returns one page of the players whose ids contain some text.
func (s *Service) Search(ctx context.Context, request *pb.SearchPlayersRequest) (*pb.SearchPlayersResponse, error) {
	query := request.GetQuery()
	page, err := parsePage(request, searchPages)
	if err := cmp.Or(err, game.CheckID("query", query)); err != nil {
		return nil, err
	}
	v, err := s.open(ctx, request.GetLadder())
	if err != nil {
		return nil, err
	}

	var ids []string
	if page.from == 0 {
		exact, err := v.Players(ctx, cache.Live, []string{query})
		if err != nil {
			return nil, err
		}
		if (exact[0].Known || exact[0].LastResult != 0) && !isErased(query) {
			ids = append(ids, query)
		}
	}
	at, more := placeInSearch(page.from), true
	for step := 0; more && step < searchSteps && len(ids) < page.size; step++ {
		found, next, err := v.Search(ctx, query, at.cursor)
		if err != nil {
			return nil, err
		}
		found = slices.DeleteFunc(found, func(id string) bool { return id == query || isErased(id) })
		found = found[min(at.skip, len(found)):]
		if room := page.size - len(ids); len(found) > room {
			found, at.skip = found[:room], at.skip+room
		} else {
			at, more = searchPlace{cursor: next}, next != 0
		}
		ids = append(ids, found...)
	}

	response := new(pb.SearchPlayersResponse)
	if more {
		response.NextPageToken = searchPages.token(at.number())
	}
	response.Players, err = v.board(len(v.Head.GetSeasons())).placed(ctx, ids)
	return response, err
}

// searchPlace is how far a search has got. As a number it starts from 1, since 0 is the first page.
type searchPlace struct {
	cursor uint64
	skip   int
}

func (p searchPlace) number() int64 { return 1 + int64(p.cursor)<<skipBits + int64(p.skip) }

func placeInSearch(number int64) searchPlace {
	packed := max(number-1, 0)
	return searchPlace{uint64(packed >> skipBits), int(packed % (1 << skipBits))}
}
