package ladder

import (
	"cmp"
	"context"
	"crypto/rand"
	"math"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/skillserver/skillserver/internal/cache"
	"github.com/skillserver/skillserver/internal/cache/record"
	"github.com/skillserver/skillserver/internal/fault"
	"github.com/skillserver/skillserver/internal/game"
	"github.com/skillserver/skillserver/internal/skill"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

const (
	// MaxSetPlayers is the most players that one call can set.
	MaxSetPlayers = 10_000
	// A rating's figures are bounded so that their squares and quotients stay finite.
	maxFigure, minDeviation = 1e6, 1e-9
)

// SetPlayers replaces players' careers. Their histories stay.
func (s *Service) SetPlayers(ctx context.Context, request *pb.SetPlayersRequest) error {
	if err := checkSetPlayers(request, time.Now()); err != nil {
		return err
	}
	set := &setPlayers{
		ladder: Name(request.GetLadder()),
		// Without an id, a retry after a lost reply could undo the results rated meanwhile.
		entry: &record.SetPlayers{RequestId: cmp.Or(request.GetRequestId(), rand.Text()), Players: request.GetPlayers()},
	}
	if err := s.commits.Do(ctx, set.ladder, set, len(request.GetPlayers())); err != nil {
		return err
	}
	return set.err
}

func checkSetPlayers(request *pb.SetPlayersRequest, now time.Time) error {
	if err := cmp.Or(game.CheckText("ladder", request.GetLadder()), game.CheckText("request_id", request.GetRequestId())); err != nil {
		return err
	}
	players := request.GetPlayers()
	if len(players) == 0 || len(players) > MaxSetPlayers {
		return fault.Invalid("players", "give from 1 to %d, not %d", MaxSetPlayers, len(players))
	}
	seen := make(map[string]bool, len(players))
	for i, player := range players {
		err := checkPlayer(player, now)
		if err == nil && seen[player.GetId()] {
			err = fault.Invalid("id", "player %q appears twice", player.GetId())
		}
		if err != nil {
			return fault.Within(err, "players[%d]", i)
		}
		seen[player.GetId()] = true
	}
	return nil
}

func checkPlayer(player *pb.Player, now time.Time) error {
	rating := player.GetRating()
	switch {
	case rating == nil:
		return fault.Invalid("rating", "is required")
	case player.GetGames() < 0:
		return fault.Invalid("games", "must not be negative")
	}
	return cmp.Or(
		game.CheckID("id", player.GetId()),
		checkFigure("rating.mu", rating.GetMu(), -maxFigure),
		checkFigure("rating.sigma", rating.GetSigma(), minDeviation),
		checkFigure("rating.volatility", rating.GetVolatility(), minDeviation),
		checkFigure("peak", player.GetPeak(), -maxFigure),
		game.CheckPast("last_played_at", player.GetLastPlayedAt(), now),
	)
}

func checkFigure(field string, x, least float64) error {
	if x != 0 && (x < least || x > maxFigure || math.IsNaN(x)) {
		return fault.Invalid(field, "must be from %g to %g, not %v", least, maxFigure, x)
	}
	return nil
}

// setPlayers is a change that replaces careers.
type setPlayers struct {
	ladder string
	entry  *record.SetPlayers
	err    error
}

func (s *setPlayers) needs() ([]string, cache.EntryKey) {
	ids := make([]string, len(s.entry.GetPlayers()))
	for i, player := range s.entry.GetPlayers() {
		ids[i] = player.GetId()
	}
	return ids, s.key()
}

func (s *setPlayers) key() cache.EntryKey { return cache.RequestKey(s.entry.GetRequestId()) }

func (s *setPlayers) apply(r *round) {
	s.err = nil
	first, logged := r.logged[s.key()]
	switch {
	case r.model == nil:
		s.err = notFound(s.ladder)
	case !logged:
		s.err = r.log(&record.Entry{Step: &record.Entry_SetPlayers{SetPlayers: s.entry}})
	case !proto.Equal(s.entry, first.Entry.GetSetPlayers()):
		s.err = fault.IDReused.Errorf("request_id %q was used before for other players", s.entry.GetRequestId())
	}
}

func (d *draft) setPlayers(players []*pb.Player) {
	newcomer := d.model.Newcomer(d.head.GetLearnt())
	for _, given := range players {
		player := d.edit(given.GetId())
		player.Career, player.EarlierGames, player.Tally = careerOf(given, newcomer), 0, nil
	}
}

// careerOf fits a player from elsewhere to the figures that this model's newcomers have.
func careerOf(player *pb.Player, newcomer skill.Rating) skill.Career {
	given := player.GetRating()
	career := skill.Career{Rating: skill.Rating{Mu: given.GetMu()}, Games: int(player.GetGames())}
	if newcomer.Sigma != 0 {
		career.Sigma = cmp.Or(given.GetSigma(), newcomer.Sigma)
	}
	if newcomer.Volatility != 0 {
		career.Volatility = cmp.Or(given.GetVolatility(), newcomer.Volatility)
	}
	career.Peak = newcomer.Best(cmp.Or(player.GetPeak(), career.Mu), career.Mu)
	if at := player.GetLastPlayedAt(); at != nil {
		career.LastPlayed = at.AsTime()
	}
	return career
}
