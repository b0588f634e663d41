package server

import (
	"context"

	"github.com/skillserver/skillserver/internal/queue"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

type matchmaking struct {
	pb.UnimplementedMatchmakingServiceServer
	queues *queue.Service
}

func (m *matchmaking) BalanceTeams(ctx context.Context, request *pb.BalanceTeamsRequest) (*pb.BalanceTeamsResponse, error) {
	return m.queues.Balance(ctx, request)
}

func (m *matchmaking) SuggestMatch(ctx context.Context, request *pb.SuggestMatchRequest) (*pb.SuggestMatchResponse, error) {
	return m.queues.Suggest(ctx, request)
}

func (m *matchmaking) CreateTicket(ctx context.Context, request *pb.CreateTicketRequest) (*pb.CreateTicketResponse, error) {
	ticket, err := m.queues.Create(ctx, request.GetTicket())
	return &pb.CreateTicketResponse{Ticket: ticket}, err
}

func (m *matchmaking) GetTicket(ctx context.Context, request *pb.GetTicketRequest) (*pb.GetTicketResponse, error) {
	return m.queues.Ticket(ctx, request.GetQueue(), request.GetTicketId())
}

func (m *matchmaking) WatchTicket(request *pb.WatchTicketRequest, stream pb.MatchmakingService_WatchTicketServer) error {
	return m.queues.Watch(stream.Context(), request, stream.Send)
}

func (m *matchmaking) CancelTicket(ctx context.Context, request *pb.CancelTicketRequest) (*pb.CancelTicketResponse, error) {
	ticket, err := m.queues.Cancel(ctx, request.GetQueue(), request.GetTicketId())
	return &pb.CancelTicketResponse{Ticket: ticket}, err
}

func (m *matchmaking) ClaimMatches(request *pb.ClaimMatchesRequest, stream pb.MatchmakingService_ClaimMatchesServer) error {
	return m.queues.Claim(stream.Context(), request, func(match *pb.Match) error {
		return stream.Send(&pb.ClaimMatchesResponse{Match: match})
	})
}

func (m *matchmaking) AssignMatch(ctx context.Context, request *pb.AssignMatchRequest) (*pb.AssignMatchResponse, error) {
	match, err := m.queues.Assign(ctx, request)
	return &pb.AssignMatchResponse{Match: match}, err
}

func (m *matchmaking) AcceptMatch(ctx context.Context, request *pb.AcceptMatchRequest) (*pb.AcceptMatchResponse, error) {
	ticket, err := m.queues.Accept(ctx, request)
	return &pb.AcceptMatchResponse{Ticket: ticket}, err
}

func (m *matchmaking) RequestBackfill(ctx context.Context, request *pb.RequestBackfillRequest) (*pb.RequestBackfillResponse, error) {
	ticket, err := m.queues.RequestBackfill(ctx, request)
	return &pb.RequestBackfillResponse{Ticket: ticket}, err
}

func (m *matchmaking) GetQueueStats(ctx context.Context, request *pb.GetQueueStatsRequest) (*pb.GetQueueStatsResponse, error) {
	stats, err := m.queues.Stats(ctx, request.GetQueue())
	return &pb.GetQueueStatsResponse{Stats: stats}, err
}

func (m *matchmaking) ListTickets(ctx context.Context, request *pb.ListTicketsRequest) (*pb.ListTicketsResponse, error) {
	tickets, err := m.queues.Tickets(ctx, request)
	return &pb.ListTicketsResponse{Tickets: tickets}, err
}

func (m *matchmaking) ListMatches(ctx context.Context, request *pb.ListMatchesRequest) (*pb.ListMatchesResponse, error) {
	matches, err := m.queues.Matches(ctx, request)
	return &pb.ListMatchesResponse{Matches: matches}, err
}
