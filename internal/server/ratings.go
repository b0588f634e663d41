package server

import (
	"context"

	"github.com/skillserver/skillserver/internal/ladder"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

type ratings struct {
	pb.UnimplementedRatingServiceServer
	ladders  *ladder.Service
	classify func(error) verdict
	life     context.Context // ends when the server begins to stop
}

func (r *ratings) ReportResult(ctx context.Context, request *pb.ReportResultRequest) (*pb.ReportResultResponse, error) {
	report, err := r.ladders.Submit(ctx, request.GetResult())
	if err != nil {
		return nil, err
	}
	receipt, err := report.Receipt(ctx)
	return &pb.ReportResultResponse{Receipt: receipt}, err
}

func (r *ratings) GetPlayers(ctx context.Context, request *pb.GetPlayersRequest) (*pb.GetPlayersResponse, error) {
	players, err := r.ladders.Players(ctx, request.GetLadder(), request.GetPlayerIds())
	return &pb.GetPlayersResponse{Players: players}, err
}

func (r *ratings) ListLeaderboard(ctx context.Context, request *pb.ListLeaderboardRequest) (*pb.ListLeaderboardResponse, error) {
	return r.ladders.Leaderboard(ctx, request)
}

func (r *ratings) SearchPlayers(ctx context.Context, request *pb.SearchPlayersRequest) (*pb.SearchPlayersResponse, error) {
	return r.ladders.Search(ctx, request)
}

func (r *ratings) GetLadderStats(ctx context.Context, request *pb.GetLadderStatsRequest) (*pb.GetLadderStatsResponse, error) {
	return r.ladders.Stats(ctx, request.GetLadder())
}

func (r *ratings) ListHistory(ctx context.Context, request *pb.ListHistoryRequest) (*pb.ListHistoryResponse, error) {
	return r.ladders.History(ctx, request)
}

func (r *ratings) Predict(ctx context.Context, request *pb.PredictRequest) (*pb.PredictResponse, error) {
	return r.ladders.Predict(ctx, request)
}

func (r *ratings) GetResult(ctx context.Context, request *pb.GetResultRequest) (*pb.GetResultResponse, error) {
	return r.ladders.Result(ctx, request)
}
