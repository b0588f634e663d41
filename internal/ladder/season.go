package ladder

import (
	"cmp"
	"context"
	"slices"
	"time"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/skillserver/skillserver/internal/cache"
	"github.com/skillserver/skillserver/internal/cache/record"
	"github.com/skillserver/skillserver/internal/fault"
	"github.com/skillserver/skillserver/internal/game"
	"github.com/skillserver/skillserver/internal/skill"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// CloseSeason ends a ladder's season. It touches no player, whatever their number:
// the reset is applied to each as they are read.
func (s *Service) CloseSeason(ctx context.Context, request *pb.CloseSeasonRequest) (closed *pb.Season, err error) {
	reset := cmp.Or(request.GetSoftReset(), new(pb.SoftReset))
	if err := cmp.Or(
		game.CheckText("ladder", request.GetLadder()), game.CheckID("name", request.GetName()),
		game.CheckPast("closed_at", request.GetClosedAt(), time.Now()),
		checkShare("soft_reset.pull", reset.GetPull()), checkShare("soft_reset.doubt", reset.GetDoubt()),
	); err != nil {
		return nil, err
	}
	var season *pb.Season
	err = s.edit(ctx, Name(request.GetLadder()), nil, func(r *round) error {
		seasons := r.head.GetSeasons()
		if i := slices.IndexFunc(seasons, func(s *record.Season) bool { return s.GetSeason().GetName() == request.GetName() }); i >= 0 {
			if season = seasons[i].GetSeason(); !proto.Equal(season.GetSoftReset(), reset) {
				return fault.IDReused.Errorf("season %q was closed before with another reset", request.GetName())
			}
			return nil
		}
		if r.head.GetRelist() {
			return fault.LadderBusy.Errorf("the leaderboard is being brought into line with new rules; try again shortly")
		}
		season = &pb.Season{Number: int32(len(seasons) + 1), Name: request.GetName(), ClosedAt: cmp.Or(request.GetClosedAt(), timestamppb.New(r.now)), SoftReset: reset}
		return r.log(&record.Entry{Step: &record.Entry_Season{Season: season}})
	})
	if err != nil {
		return nil, err
	}
	return season, s.settleAll(ctx, Name(request.GetLadder()))
}

func checkShare(field string, share float64) error {
	if !(share >= 0 && share <= 1) {
		return fault.Invalid(field, "must be from 0 to 1, not %v", share)
	}
	return nil
}

func (d *draft) closeSeason(season *pb.Season) {
	initial := d.model.Newcomer(nil)
	d.head.Seasons = append(d.head.Seasons, &record.Season{
		Season: season, Sequence: d.next(), InitialMu: initial.Mu, InitialSigma: initial.Sigma,
		Leaderboard: d.head.GetDefinition().GetLadder().GetLeaderboard(), Periods: d.endSeasonsPeriod(),
	})
}

// current returns a player's career as it now stands: a newcomer's, or the record's after the periods and seasons since.
func current(player *cache.Player, head *record.LadderHead, model skill.Model) skill.Career {
	if !player.Known {
		return skill.Debut(model.Newcomer(head.GetLearnt()))
	}
	player = settled(player, head, model)
	career, periods, seasons := player.Career, player.Periods, head.GetSeasons()
	// A reader's head can be older than the record.
	for _, season := range seasons[min(player.Season, len(seasons)):] {
		career.Rating, periods = idle(model, career.Rating, season.GetPeriods()-periods), season.GetPeriods()
		reset := season.GetSeason().GetSoftReset()
		career.Mu += reset.GetPull() * (season.GetInitialMu() - career.Mu)
		career.Sigma += reset.GetDoubt() * max(season.GetInitialSigma()-career.Sigma, 0)
		career.Peak = model.Newcomer(nil).Best(career.Peak, career.Mu)
	}
	career.Rating = idle(model, career.Rating, head.GetPeriods().GetClosed()-periods)
	return career
}
