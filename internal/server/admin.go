package server

import (
	"context"

	"github.com/skillserver/skillserver/internal/ladder"
	"github.com/skillserver/skillserver/internal/queue"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

type admin struct {
	pb.UnimplementedAdminServiceServer
	ladders *ladder.Service
	queues  *queue.Service
}

func (a *admin) PutLadder(ctx context.Context, request *pb.PutLadderRequest) (*pb.PutLadderResponse, error) {
	stored, err := a.ladders.Put(ctx, request)
	return &pb.PutLadderResponse{Ladder: stored}, err
}

func (a *admin) GetLadder(ctx context.Context, request *pb.GetLadderRequest) (*pb.GetLadderResponse, error) {
	stored, status, err := a.ladders.Get(ctx, request.GetName())
	return &pb.GetLadderResponse{Ladder: stored, Status: status}, err
}

func (a *admin) ListLadders(ctx context.Context, _ *pb.ListLaddersRequest) (*pb.ListLaddersResponse, error) {
	ladders, err := a.ladders.List(ctx)
	return &pb.ListLaddersResponse{Ladders: ladders}, err
}

func (a *admin) PutQueue(ctx context.Context, request *pb.PutQueueRequest) (*pb.PutQueueResponse, error) {
	stored, err := a.queues.Put(ctx, request.GetQueue())
	return &pb.PutQueueResponse{Queue: stored}, err
}

func (a *admin) GetQueue(ctx context.Context, request *pb.GetQueueRequest) (*pb.GetQueueResponse, error) {
	stored, err := a.queues.Get(ctx, request.GetName())
	return &pb.GetQueueResponse{Queue: stored}, err
}

func (a *admin) ListQueues(ctx context.Context, _ *pb.ListQueuesRequest) (*pb.ListQueuesResponse, error) {
	queues, err := a.queues.List(ctx)
	return &pb.ListQueuesResponse{Queues: queues}, err
}

func (a *admin) SetPlayers(ctx context.Context, request *pb.SetPlayersRequest) (*pb.SetPlayersResponse, error) {
	return &pb.SetPlayersResponse{}, a.ladders.SetPlayers(ctx, request)
}

func (a *admin) ListLog(ctx context.Context, request *pb.ListLogRequest) (*pb.ListLogResponse, error) {
	return a.ladders.Log(ctx, request)
}

func (a *admin) VoidResults(ctx context.Context, request *pb.VoidResultsRequest) (*pb.VoidResultsResponse, error) {
	impact, err := a.ladders.Void(ctx, request)
	return &pb.VoidResultsResponse{Impact: impact}, err
}

func (a *admin) AmendResult(ctx context.Context, request *pb.AmendResultRequest) (*pb.AmendResultResponse, error) {
	impact, err := a.ladders.Amend(ctx, request)
	return &pb.AmendResultResponse{Impact: impact}, err
}

func (a *admin) RebuildLadder(ctx context.Context, request *pb.RebuildLadderRequest) (*pb.RebuildLadderResponse, error) {
	impact, err := a.ladders.Rebuild(ctx, request)
	return &pb.RebuildLadderResponse{Impact: impact}, err
}

func (a *admin) ErasePlayers(ctx context.Context, request *pb.ErasePlayersRequest) (*pb.ErasePlayersResponse, error) {
	impact, err := a.ladders.Erase(ctx, request)
	return &pb.ErasePlayersResponse{Impact: impact}, err
}

func (a *admin) ClosePeriod(ctx context.Context, request *pb.ClosePeriodRequest) (*pb.ClosePeriodResponse, error) {
	period, err := a.ladders.ClosePeriod(ctx, request)
	return &pb.ClosePeriodResponse{Period: period}, err
}

func (a *admin) CloseSeason(ctx context.Context, request *pb.CloseSeasonRequest) (*pb.CloseSeasonResponse, error) {
	season, err := a.ladders.CloseSeason(ctx, request)
	return &pb.CloseSeasonResponse{Season: season}, err
}

func (a *admin) DeleteLadder(ctx context.Context, request *pb.DeleteLadderRequest) (*pb.DeleteLadderResponse, error) {
	if err := a.queues.CheckUnused(ctx, request.GetName()); err != nil {
		return nil, err
	}
	return &pb.DeleteLadderResponse{}, a.ladders.Delete(ctx, request.GetName())
}

func (a *admin) DeleteQueue(ctx context.Context, request *pb.DeleteQueueRequest) (*pb.DeleteQueueResponse, error) {
	return &pb.DeleteQueueResponse{}, a.queues.Delete(ctx, request.GetName())
}
