package ladder

import (
	"cmp"
	"context"
	"crypto/rand"
	"maps"
	"slices"
	"time"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/skillserver/skillserver/internal/cache"
	"github.com/skillserver/skillserver/internal/cache/record"
	"github.com/skillserver/skillserver/internal/fault"
	"github.com/skillserver/skillserver/internal/game"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// maxCorrected is the most matches or players that one correction can name.
const maxCorrected = 10_000

// Void leaves a ladder as if some results had never been reported.
func (s *Service) Void(ctx context.Context, request *pb.VoidResultsRequest) (*pb.Impact, error) {
	ids, player, since := request.GetMatchIds(), request.GetPlayerId(), request.GetSince()
	switch {
	case len(ids) == 0 && player == "":
		return nil, fault.Invalid("match_ids", "give these or a player_id")
	case since != nil && (player == "" || !since.IsValid()):
		return nil, fault.Invalid("since", "must be a valid time, and goes with a player_id")
	}
	if err := cmp.Or(checkIDs("match_ids", ids, maxCorrected), game.CheckText("player_id", player), game.CheckText("reason", request.GetReason())); err != nil {
		return nil, err
	}

	ids = slices.Sorted(slices.Values(ids))
	correction := &pb.Correction{At: timestamppb.Now(), Reason: request.GetReason()}
	return s.revise(ctx, request.GetLadder(), revision{
		kind:  "void",
		check: func(ctx context.Context, v view) error { return v.checkLogged(ctx, ids...) },
		revise: func(entry *record.Entry) (bool, error) {
			rated := entry.GetResult()
			result := rated.GetResult()
			_, named := slices.BinarySearch(ids, result.GetMatchId())
			theirs := player != "" && slices.Contains(game.PlayerIDs(result.GetTeams()), player) &&
				(since == nil || !result.GetPlayedAt().AsTime().Before(since.AsTime()))
			if rated.GetVoided() != nil || !named && !theirs {
				return false, nil
			}
			rated.Voided = correction
			return true, nil
		},
	}, request.GetDryRun())
}

// Amend leaves a ladder as if a result had been reported this way in the first place.
func (s *Service) Amend(ctx context.Context, request *pb.AmendResultRequest) (*pb.Impact, error) {
	given := request.GetResult()
	if err := cmp.Or(game.CheckResult(given, time.Now()), game.CheckText("reason", request.GetReason())); err != nil {
		return nil, err
	}
	correction := &pb.Correction{At: timestamppb.Now(), Reason: request.GetReason()}
	return s.revise(ctx, given.GetLadder(), revision{
		kind:  "amend",
		check: func(ctx context.Context, v view) error { return v.checkLogged(ctx, given.GetMatchId()) },
		revise: func(entry *record.Entry) (bool, error) {
			rated := entry.GetResult()
			old := rated.GetResult()
			if old.GetMatchId() != given.GetMatchId() {
				return false, nil
			}
			amended := &pb.MatchResult{
				MatchId: old.GetMatchId(), Teams: given.GetTeams(), Importance: given.Importance,
				PlayedAt: cmp.Or(given.GetPlayedAt(), old.GetPlayedAt()),
			}
			if proto.Equal(amended, old) && rated.GetVoided() == nil {
				return false, nil
			}
			rated.Result, rated.Former, rated.Amended, rated.Voided = amended, append(rated.Former, old), correction, nil
			return true, nil
		},
	}, request.GetDryRun())
}

// checkLogged refuses a match id that the log lacks.
func (v view) checkLogged(ctx context.Context, matchIDs ...string) error {
	keys := make([]cache.EntryKey, len(matchIDs))
	for i, id := range matchIDs {
		keys[i] = cache.MatchKey(id)
	}
	sequences, err := v.Sequences(ctx, keys)
	if i := slices.Index(sequences, 0); i >= 0 {
		return v.resultNotFound(matchIDs[i])
	}
	return err
}

func (v view) resultNotFound(matchID string) error {
	if v.Head.GetCheckpoint() != nil {
		return fault.ResultNotFound.Errorf("there is no result %q in the part of the log that is kept", matchID)
	}
	return fault.ResultNotFound.Errorf("there is no result %q", matchID)
}

// Rebuild rates a ladder's log again under another model or other parameters, or in order of play.
func (s *Service) Rebuild(ctx context.Context, request *pb.RebuildLadderRequest) (*pb.Impact, error) {
	var next *record.Definition // nil keeps each definition as it was
	var newModel bool
	check := func(_ context.Context, v view) (err error) {
		if request.GetDropSetPlayers() && v.Head.GetCheckpoint() != nil {
			return fault.LogTrimmed.Errorf("retention has trimmed the log, so ratings that were set may be out of reach")
		}
		if request.GetModel() == "" && len(request.GetParams()) == 0 {
			return nil
		}
		current := v.Head.GetDefinition().GetLadder().GetModel()
		wanted := proto.CloneOf(v.Head.GetDefinition().GetLadder())
		if wanted.Model = cmp.Or(request.GetModel(), current); wanted.GetModel() != current || wanted.Params == nil {
			wanted.Params = make(map[string]float64)
		}
		maps.Copy(wanted.Params, request.GetParams())
		if next, err = newDefinition(wanted); err != nil {
			return err
		}
		if newModel = next.GetLadder().GetModel() != current; newModel && v.Head.GetCheckpoint() != nil {
			return fault.LogTrimmed.Errorf("retention has trimmed the log, and the ratings that it left mean nothing to %s", request.GetModel())
		}
		return nil
	}
	redefine := func(old *record.Definition) *record.Definition {
		if next == nil {
			return old
		}
		ladder := proto.CloneOf(old.GetLadder())
		ladder.Model, ladder.Params, ladder.Etag = next.GetLadder().GetModel(), next.GetLadder().GetParams(), rand.Text()
		return &record.Definition{Ladder: ladder, ModelVersion: next.GetModelVersion()}
	}
	revise := func(entry *record.Entry) (bool, error) {
		switch set := entry.GetSetPlayers(); {
		case len(set.GetPlayers()) == 0:
		case request.GetDropSetPlayers():
			set.Players = nil
		case newModel:
			return false, fault.ModelInUse.Errorf("SetPlayers gave ratings that mean nothing to %s; drop_set_players leaves them out", request.GetModel())
		}
		return false, nil
	}
	rev := revision{kind: "rebuild", check: check, revise: revise, redefine: redefine, byPlayedAt: request.GetByPlayedAt()}
	return s.revise(ctx, request.GetLadder(), rev, request.GetDryRun())
}
