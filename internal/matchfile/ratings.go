package matchfile

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"math"
	"strings"
	"time"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/skillserver/skillserver/internal/game"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// requestPlayers is the most players of a ratings file in one request.
const requestPlayers = 1000

// ratingsForm is a table with one row for each player's rating.
type ratingsForm struct {
	player, mu, sigma, volatility, games, peak, lastPlayed column
}

func findRatingsForm(h *header) (form, bool) {
	f := &ratingsForm{
		player:     h.take("player", "id", playerNames),
		mu:         h.take("mu", "mu rating elo mmr skill mean elorating skillrating glicko trueskill"),
		sigma:      h.take("sigma", "sigma rd deviation ratingdeviation uncertainty sd stddev"),
		volatility: h.take("volatility", "volatility vol"),
		games:      h.take("games", "games gamesplayed matches matchesplayed played"),
		peak:       h.take("peak", "peak peakrating peakelo peakmmr highestrating"),
		lastPlayed: h.take("last_played_at", "lastplayedat lastplayed lastmatch lastgame lastactive"),
	}
	if named := h.find(playerIDNames); named.found() && !h.mapped(f.player) {
		f.player = h.retake("player", named) // beside a player_id, an id only numbers the rows
	}
	return f, f.player.found() && f.mu.found() && !h.find(matchIDNames).found()
}

func (f *ratingsForm) describe() string { return "ratings, one row a player" }

func (f *ratingsForm) read(t *table, b *builder) error {
	t.dates.column = f.lastPlayed
	t.numbers.columns = []column{f.mu, f.sigma, f.volatility, f.peak}
	players, sum := roster{builder: b}, 0.0
	for r, err := range t.rows() {
		if err != nil {
			return err
		}
		player, err := f.parse(t, r)
		mu := player.GetRating().GetMu()
		if strings.EqualFold(player.GetId(), "total") && len(players.lines) > 1 && math.Abs(mu-sum) < 1 {
			err = errors.New("is the sum of the rows above, not a player")
		}
		sum += mu
		if err := players.add(r.line, player, cmp.Or(t.checkWidth(r), err)); err != nil {
			return err
		}
	}
	return players.flush()
}

func (f *ratingsForm) parse(t *table, r row) (*pb.Player, error) {
	c := cells{table: t, row: r}
	mu := c.number(f.mu)
	if !mu.set {
		c.fail(f.mu, errEmpty)
	}
	player := &pb.Player{
		Id:     strings.Clone(r.name(f.player)),
		Rating: &pb.Rating{Mu: mu.value, Sigma: c.number(f.sigma).value, Volatility: c.number(f.volatility).value},
		Games:  c.whole(f.games).value,
		Peak:   c.number(f.peak).value,
	}
	if at := c.time(f.lastPlayed, column{}); at.set {
		player.LastPlayedAt = &timestamppb.Timestamp{Seconds: at.value.seconds, Nanos: at.value.nanos}
	}
	return player, c.err
}

// roster gathers the players of a ratings file into requests.
type roster struct {
	builder *builder
	lines   map[string]int // where each player is listed
	pending []*pb.Player
}

// add takes a line's player, or the fault met in reading it.
func (r *roster) add(line int, player *pb.Player, fault error) error {
	if fault == nil {
		fault = checkPlayer(player, r.builder.now)
	}
	if first, listed := r.lines[player.GetId()]; fault == nil && listed {
		fault = fmt.Errorf("player %q is already on line %d", player.GetId(), first)
	}
	if fault != nil {
		bad := &Error{line, fault}
		r.builder.bad.add(bad)
		return doubtOf(bad)
	}
	if r.lines == nil {
		r.lines = make(map[string]int)
	}
	r.lines[player.GetId()] = line
	player.Ordinal, player.Position = 0, 0 // the server's to work out
	if r.pending = append(r.pending, player); len(r.pending) < requestPlayers {
		return nil
	}
	return r.flush()
}

func (r *roster) flush() error {
	if len(r.pending) == 0 {
		return nil
	}
	request := &pb.SetPlayersRequest{Players: r.pending}
	line := r.lines[r.pending[0].GetId()]
	r.pending = nil
	if err := r.builder.names.nameRequest(request); err != nil {
		return err
	}
	return r.builder.addEntry(line, playersCard, request)
}

// nameRequest gives a request without an id one from its content, so it is applied once.
func (n namer) nameRequest(request *pb.SetPlayersRequest) error {
	if request.GetRequestId() == "" {
		content, err := proto.MarshalOptions{Deterministic: true}.Marshal(request)
		if err != nil {
			return err
		}
		request.RequestId = fmt.Sprintf("ratings-%.12x", sha256.Sum256(content))
	}
	request.RequestId = n.prefix + request.GetRequestId()
	return game.CheckText("request_id", request.GetRequestId())
}

func checkPlayer(player *pb.Player, now time.Time) error {
	rating := player.GetRating()
	switch {
	case rating == nil:
		return errors.New("rating: is required")
	case min(rating.GetSigma(), rating.GetVolatility(), float64(player.GetGames())) < 0:
		return errors.New("sigma, volatility and games must not be negative")
	}
	largest := max(math.Abs(rating.GetMu()), rating.GetSigma(), rating.GetVolatility(), math.Abs(player.GetPeak()))
	return cmp.Or(
		game.CheckID("player", player.GetId()),
		game.CheckFinite("rating", largest),
		game.CheckPast("last_played_at", player.GetLastPlayedAt(), now),
	)
}
