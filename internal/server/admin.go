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
