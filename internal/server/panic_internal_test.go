package server

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"go.uber.org/zap"
	"go.uber.org/zap/zaptest/observer"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// oneGoodResult is an endless stream of the same valid result.
type oneGoodResult struct{ grpc.ServerStream }

func (oneGoodResult) Context() context.Context { return context.Background() }

func (oneGoodResult) RecvMsg(message any) error {
	message.(*pb.StreamResultsRequest).Result = &pb.MatchResult{MatchId: "m", Teams: []*pb.Team{
		{Players: []*pb.Participant{{Id: "ann"}}, Rank: new(int32(1))},
		{Players: []*pb.Participant{{Id: "bob"}}, Rank: new(int32(2))},
	}}
	return nil
}

func TestAPanicFailsItsCallAndGoesToTheLog(t *testing.T) {
	broken := &ratings{life: t.Context()} // with no ladders, a valid result makes it panic
	for name, call := range map[string]func(*Server) error{
		"unary": func(s *Server) error {
			_, err := s.unaryErrors(t.Context(), nil, nil, func(context.Context, any) (any, error) { panic("oops") })
			return err
		},
		"stream": func(s *Server) error {
			return s.streamErrors(nil, nil, nil, func(any, grpc.ServerStream) error { panic("oops") })
		},
		"the receiver of StreamResults": func(s *Server) error {
			return s.streamErrors(broken, oneGoodResult{}, nil, pb.RatingService_ServiceDesc.Streams[0].Handler)
		},
	} {
		core, logs := observer.New(zap.ErrorLevel)
		err := call(&Server{sparing: zap.New(core)})
		if status.Code(err) != codes.Internal || strings.Contains(err.Error(), "goroutine") {
			t.Errorf("%s: got %v, want INTERNAL with no stack", name, err)
		}
		if logs.Len() != 1 || !strings.Contains(fmt.Sprint(logs.All()[0].ContextMap()), "goroutine") {
			t.Errorf("%s: the log has no stack: %v", name, logs.All())
		}
	}
}
