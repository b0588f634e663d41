// Package access decides who may call the server, and how much: API keys and their
// roles, limits, TLS, and the guards of a server that has no keys.
package access

import (
	healthpb "google.golang.org/grpc/health/grpc_health_v1"
	reflectionpb "google.golang.org/grpc/reflection/grpc_reflection_v1"
	reflectionalphapb "google.golang.org/grpc/reflection/grpc_reflection_v1alpha"

	"github.com/skillserver/skillserver/internal/fault"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// Role is what a key may do. Each includes those before it.
type Role int

// The roles.
const (
	Public Role = iota // needs no key
	Reader             // changes nothing
	Game               // reports results and makes matches
	Admin              // defines ladders and queues, and sets ratings
)

var roleNames = []string{Public: "public", Reader: "reader", Game: "game", Admin: "admin"}

func (r Role) String() string { return roleNames[r] }

// roles has the least role that may call each method. Nobody may call one that is missing.
var roles = map[string]Role{
	pb.RatingService_ReportResult_FullMethodName:    Game,
	pb.RatingService_StreamResults_FullMethodName:   Game,
	pb.RatingService_GetPlayers_FullMethodName:      Reader,
	pb.RatingService_ListLeaderboard_FullMethodName: Reader,
	pb.RatingService_SearchPlayers_FullMethodName:   Reader,
	pb.RatingService_GetLadderStats_FullMethodName:  Reader,
	pb.RatingService_ListHistory_FullMethodName:     Reader,
	pb.RatingService_GetResult_FullMethodName:       Reader,
	pb.RatingService_Predict_FullMethodName:         Reader,

	pb.MatchmakingService_BalanceTeams_FullMethodName:    Reader,
	pb.MatchmakingService_SuggestMatch_FullMethodName:    Reader,
	pb.MatchmakingService_CreateTicket_FullMethodName:    Game,
	pb.MatchmakingService_GetTicket_FullMethodName:       Reader,
	pb.MatchmakingService_WatchTicket_FullMethodName:     Reader,
	pb.MatchmakingService_CancelTicket_FullMethodName:    Game,
	pb.MatchmakingService_ClaimMatches_FullMethodName:    Game,
	pb.MatchmakingService_AssignMatch_FullMethodName:     Game,
	pb.MatchmakingService_AcceptMatch_FullMethodName:     Game,
	pb.MatchmakingService_RequestBackfill_FullMethodName: Game,
	pb.MatchmakingService_GetQueueStats_FullMethodName:   Reader,
	pb.MatchmakingService_ListTickets_FullMethodName:     Reader,
	pb.MatchmakingService_ListMatches_FullMethodName:     Reader,

	pb.AdminService_PutLadder_FullMethodName:   Admin,
	pb.AdminService_GetLadder_FullMethodName:   Reader,
	pb.AdminService_ListLadders_FullMethodName: Reader,
	pb.AdminService_PutQueue_FullMethodName:    Admin,
	pb.AdminService_GetQueue_FullMethodName:    Reader,
	pb.AdminService_ListQueues_FullMethodName:  Reader,
	pb.AdminService_SetPlayers_FullMethodName:  Admin,
	pb.AdminService_ListLog_FullMethodName:     Admin,

	pb.AdminService_VoidResults_FullMethodName:   Admin,
	pb.AdminService_AmendResult_FullMethodName:   Admin,
	pb.AdminService_RebuildLadder_FullMethodName: Admin,
	pb.AdminService_ErasePlayers_FullMethodName:  Admin,
	pb.AdminService_ClosePeriod_FullMethodName:   Admin,
	pb.AdminService_CloseSeason_FullMethodName:   Admin,
	pb.AdminService_DeleteLadder_FullMethodName:  Admin,
	pb.AdminService_DeleteQueue_FullMethodName:   Admin,

	pb.EngagementService_PutClassifier_FullMethodName:     Admin,
	pb.EngagementService_GetClassifier_FullMethodName:     Reader,
	pb.EngagementService_ListClassifiers_FullMethodName:   Reader,
	pb.EngagementService_DeleteClassifier_FullMethodName:  Admin,
	pb.EngagementService_RecordEngagement_FullMethodName:  Game,
	pb.EngagementService_PredictEngagement_FullMethodName: Reader,
	pb.EngagementService_RankContent_FullMethodName:       Reader,
	pb.EngagementService_GetPlayerTopics_FullMethodName:   Reader,
	pb.EngagementService_ErasePlayerTopics_FullMethodName: Admin,

	healthpb.Health_Check_FullMethodName: Public,
	healthpb.Health_List_FullMethodName:  Public,
	healthpb.Health_Watch_FullMethodName: Public,

	reflectionpb.ServerReflection_ServerReflectionInfo_FullMethodName:      Reader,
	reflectionalphapb.ServerReflection_ServerReflectionInfo_FullMethodName: Reader,
}

func roleFor(method string) (Role, error) {
	role, listed := roles[method]
	if !listed {
		return 0, fault.MethodUnlisted.Errorf("no role may call %s", method)
	}
	return role, nil
}
