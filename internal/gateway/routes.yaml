# The HTTP route of each unary and server-streaming method. Run "buf generate" after a change.
# End a route in a segment such as /accept, never in a verb such as :accept, since ids may hold colons.
type: google.api.Service
config_version: 3

http:
  rules:
    - {selector: skillserver.v1.RatingService.ReportResult, post: "/v1/ladders/{result.ladder}/results", body: "result"}
    - {selector: skillserver.v1.RatingService.GetPlayers, get: "/v1/ladders/{ladder}/players"}
    - {selector: skillserver.v1.RatingService.ListLeaderboard, get: "/v1/ladders/{ladder}/leaderboard"}
    - {selector: skillserver.v1.RatingService.SearchPlayers, get: "/v1/ladders/{ladder}/search"}
    - {selector: skillserver.v1.RatingService.GetLadderStats, get: "/v1/ladders/{ladder}/stats"}
    - {selector: skillserver.v1.RatingService.ListHistory, get: "/v1/ladders/{ladder}/players/{player_id}/history"}
    - {selector: skillserver.v1.RatingService.GetResult, get: "/v1/ladders/{ladder}/results/{match_id}"}
    - {selector: skillserver.v1.RatingService.Predict, post: "/v1/ladders/{ladder}/predict", body: "*"}

    - {selector: skillserver.v1.MatchmakingService.BalanceTeams, post: "/v1/ladders/{ladder}/balance", body: "*"}
    - {selector: skillserver.v1.MatchmakingService.SuggestMatch, post: "/v1/ladders/{ladder}/suggest", body: "*"}
    - {selector: skillserver.v1.MatchmakingService.CreateTicket, post: "/v1/queues/{ticket.queue}/tickets", body: "ticket"}
    - {selector: skillserver.v1.MatchmakingService.GetTicket, get: "/v1/queues/{queue}/tickets/{ticket_id}"}
    - {selector: skillserver.v1.MatchmakingService.WatchTicket, get: "/v1/queues/{queue}/tickets/{ticket_id}/watch"}
    - {selector: skillserver.v1.MatchmakingService.CancelTicket, delete: "/v1/queues/{queue}/tickets/{ticket_id}"}
    - {selector: skillserver.v1.MatchmakingService.AcceptMatch, post: "/v1/queues/{queue}/tickets/{ticket_id}/accept", body: "*"}
    - {selector: skillserver.v1.MatchmakingService.ClaimMatches, post: "/v1/queues/{queue}/claims", body: "*"}
    - {selector: skillserver.v1.MatchmakingService.AssignMatch, post: "/v1/queues/{queue}/matches/{match_id}/assign", body: "*"}
    - {selector: skillserver.v1.MatchmakingService.RequestBackfill, post: "/v1/queues/{queue}/backfills", body: "*"}
    - {selector: skillserver.v1.MatchmakingService.GetQueueStats, get: "/v1/queues/{queue}/stats"}
    - {selector: skillserver.v1.MatchmakingService.ListTickets, get: "/v1/queues/{queue}/tickets"}
    - {selector: skillserver.v1.MatchmakingService.ListMatches, get: "/v1/queues/{queue}/matches"}

    - {selector: skillserver.v1.AdminService.PutLadder, put: "/v1/ladders/{ladder.name}", body: "ladder"}
    - {selector: skillserver.v1.AdminService.GetLadder, get: "/v1/ladders/{name}"}
    - {selector: skillserver.v1.AdminService.ListLadders, get: "/v1/ladders"}
    - {selector: skillserver.v1.AdminService.PutQueue, put: "/v1/queues/{queue.name}", body: "queue"}
    - {selector: skillserver.v1.AdminService.GetQueue, get: "/v1/queues/{name}"}
    - {selector: skillserver.v1.AdminService.ListQueues, get: "/v1/queues"}
    - {selector: skillserver.v1.AdminService.SetPlayers, post: "/v1/ladders/{ladder}/players", body: "*"}
    - {selector: skillserver.v1.AdminService.ListLog, get: "/v1/ladders/{ladder}/log"}
    - {selector: skillserver.v1.AdminService.VoidResults, post: "/v1/ladders/{ladder}/void", body: "*"}
    - {selector: skillserver.v1.AdminService.AmendResult, post: "/v1/ladders/{result.ladder}/amend", body: "*"}
    - {selector: skillserver.v1.AdminService.RebuildLadder, post: "/v1/ladders/{ladder}/rebuild", body: "*"}
    - {selector: skillserver.v1.AdminService.ErasePlayers, post: "/v1/ladders/{ladder}/erase", body: "*"}
    - {selector: skillserver.v1.AdminService.ClosePeriod, post: "/v1/ladders/{ladder}/periods", body: "*"}
    - {selector: skillserver.v1.AdminService.CloseSeason, post: "/v1/ladders/{ladder}/seasons", body: "*"}
    - {selector: skillserver.v1.AdminService.DeleteLadder, delete: "/v1/ladders/{name}"}
    - {selector: skillserver.v1.AdminService.DeleteQueue, delete: "/v1/queues/{name}"}

    - {selector: skillserver.v1.EngagementService.PutClassifier, put: "/v1/classifiers/{classifier.name}", body: "classifier"}
    - {selector: skillserver.v1.EngagementService.GetClassifier, get: "/v1/classifiers/{name}"}
    - {selector: skillserver.v1.EngagementService.ListClassifiers, get: "/v1/classifiers"}
    - {selector: skillserver.v1.EngagementService.DeleteClassifier, delete: "/v1/classifiers/{name}"}
    - {selector: skillserver.v1.EngagementService.RecordEngagement, post: "/v1/classifiers/{event.classifier}/events", body: "event"}
    - {selector: skillserver.v1.EngagementService.PredictEngagement, post: "/v1/classifiers/{classifier}/predict", body: "*"}
    - {selector: skillserver.v1.EngagementService.RankContent, post: "/v1/classifiers/{classifier}/rank", body: "*"}
    - {selector: skillserver.v1.EngagementService.GetPlayerTopics, get: "/v1/classifiers/{classifier}/players/{player_id}"}
    - {selector: skillserver.v1.EngagementService.ErasePlayerTopics, delete: "/v1/classifiers/{classifier}/players/{player_id}"}
