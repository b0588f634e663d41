package ladder

import (
	"context"
	"crypto/rand"
	"strings"
	"time"

	"github.com/skillserver/skillserver/internal/cache"
	"github.com/skillserver/skillserver/internal/cache/record"
	"github.com/skillserver/skillserver/internal/fault"
	"github.com/skillserver/skillserver/internal/game"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// A pseudonym is this and then random text. Its player goes on being rated, so
// that nobody else moves, but is never listed or counted.
const (
	erasedPrefix = "erased:"
	erasedLength = len(erasedPrefix) + 26
)

func isErased(id string) bool { return len(id) == erasedLength && strings.HasPrefix(id, erasedPrefix) }

// Erase removes players' ids from a ladder, and returns once the store no longer has them.
func (s *Service) Erase(ctx context.Context, request *pb.ErasePlayersRequest) (*pb.Impact, error) {
	if len(request.GetPlayerIds()) == 0 {
		return nil, fault.Invalid("player_ids", "is empty")
	}
	if err := checkIDs("player_ids", request.GetPlayerIds(), maxCorrected); err != nil {
		return nil, err
	}
	names := make(pseudonyms)
	for _, id := range request.GetPlayerIds() {
		names[id] = (erasedPrefix + rand.Text())[:erasedLength]
	}
	impact, err := s.revise(ctx, request.GetLadder(), revision{kind: "erase", revise: names.revise, rename: names.of}, false)
	if err != nil {
		return nil, err
	}
	return impact, s.purge(ctx, Name(request.GetLadder()))
}

// purge waits for a ladder's debris to be swept, and then has the embedded journal forget it too.
func (s *Service) purge(ctx context.Context, name string) error {
	select {
	case <-time.After(cache.Grace):
	case <-ctx.Done():
		return ctx.Err()
	}
	return s.sweep(ctx, name)
}

// pseudonyms maps the ids that are being erased. It is never stored.
type pseudonyms map[string]string

func (p pseudonyms) of(id string) string {
	if pseudonym, erased := p[id]; erased {
		return pseudonym
	}
	return id
}

func (p pseudonyms) revise(entry *record.Entry) (named bool, _ error) {
	for _, player := range entry.GetSetPlayers().GetPlayers() {
		player.Id = p.of(player.GetId())
	}
	rated := entry.GetResult()
	for _, result := range append([]*pb.MatchResult{rated.GetResult()}, rated.GetFormer()...) {
		for _, player := range game.Players(result.GetTeams()) {
			id := player.GetId()
			// A party is often named after its leader.
			player.Id, player.PartyId = p.of(id), p.of(player.GetPartyId())
			named = named || player.GetId() != id
		}
	}
	// A reason can name a player who was not in the match.
	for _, correction := range []*pb.Correction{rated.GetVoided(), rated.GetAmended()} {
		if correction.GetReason() != "" && p.isIn(correction.GetReason()) {
			correction.Reason = "(erased)"
		}
	}
	return named, nil
}

func (p pseudonyms) isIn(text string) bool {
	for id := range p {
		if strings.Contains(text, id) {
			return true
		}
	}
	return false
}

// Delete makes a ladder vanish at once, and returns when its keys have gone. One that is seeded is left empty.
func (s *Service) Delete(ctx context.Context, name string) error {
	if err := game.CheckID("name", name); err != nil {
		return err
	}
	var doomed *int64 // so that a retry does not delete a successor
	err := s.store.UpdateLadder(ctx, name, func(stored *cache.Ladder) (commit cache.LadderCommit, err error) {
		head := stored.Head
		switch {
		case stored.AfterLostReply && doomed != nil && head.GetGeneration() != *doomed:
			return commit, nil
		case head.GetDefinition() == nil && s.IsSeeded(name):
			return commit, nil
		case head.GetDefinition() == nil:
			return commit, notFound(name)
		}
		doomed = new(head.GetGeneration())
		dropJob(head, time.Now())
		discard(head, head.GetGeneration(), time.Now())
		generation := nextGeneration(head)
		return cache.LadderCommit{Head: &record.LadderHead{Generation: generation, LastGeneration: generation, Debris: head.GetDebris()}}, nil
	})
	if err != nil {
		return err
	}
	return s.purge(ctx, name)
}
