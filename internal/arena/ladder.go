package arena

import (
	"context"
	"crypto/rand"
	"fmt"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/protobuf/proto"

	"github.com/skillserver/skillserver/client"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// patience is how long a call may take, resends included: enough for a server to restart.
const patience = 30 * time.Second

// ladder is the calls that an arena makes to its server.
type ladder struct {
	server *client.Client
	name   string
}

// ensure creates the ladder unless it exists. It does not resend, so a wrong address shows at once.
func (l ladder) ensure(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	found, err := l.server.Admin.GetLadder(ctx, &pb.GetLadderRequest{Name: l.name})
	if found.GetLadder().GetPeriods() != nil {
		return fmt.Errorf("ladder %q has rating periods, and an arena needs each game rated at once", l.name)
	}
	if client.Reason(err) != client.ReasonLadderNotFound {
		return err
	}
	// An agent's strength never drifts, so with tau at 0 every game narrows its rating for good.
	definition := &pb.Ladder{Name: l.name, Model: "trueskill", Params: map[string]float64{"tau": 0}}
	if _, err := l.server.Admin.PutLadder(ctx, &pb.PutLadderRequest{Ladder: definition}); err != nil {
		return fmt.Errorf("create ladder %q: %w", l.name, err)
	}
	return nil
}

func (l ladder) suggest(ctx context.Context, agents []string, picker pb.Picker, underWay []pairing) (*pb.SuggestMatchResponse, error) {
	request := &pb.SuggestMatchRequest{Ladder: l.name, PlayerIds: agents, Picker: picker}
	for _, p := range underWay {
		request.UnderWay = append(request.UnderWay, &pb.Pairing{FirstPlayerId: p[0], SecondPlayerId: p[1]})
	}
	return insist(ctx, l.server.Matchmaking.SuggestMatch, request)
}

func (l ladder) rate(ctx context.Context, g playedGame) error {
	// A random id keeps the games of every run and machine apart.
	result := &pb.MatchResult{Ladder: l.name, MatchId: "arena-" + rand.Text()}
	for side, agent := range g.pairing {
		result.Teams = append(result.Teams, &pb.Team{Players: []*pb.Participant{{Id: agent}}, Rank: proto.Int32(g.ranks[side]), Home: side == 0})
	}
	_, err := insist(ctx, l.server.Ratings.ReportResult, &pb.ReportResultRequest{Result: result})
	return err
}

func (l ladder) players(ctx context.Context, agents []string) ([]*pb.Player, error) {
	response, err := insist(ctx, l.server.Ratings.GetPlayers, &pb.GetPlayersRequest{Ladder: l.name, PlayerIds: agents})
	return response.GetPlayers(), err
}

// insist repeats a call while the server is unavailable, until patience runs out.
func insist[Request, Response any](ctx context.Context, method func(context.Context, Request, ...grpc.CallOption) (Response, error), request Request) (Response, error) {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	return client.Retry(ctx, method, request)
}
