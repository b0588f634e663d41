package client_test

import (
	"context"
	"errors"
	"io"
	"net"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/google/go-cmp/cmp"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/skillserver/skillserver/client"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

func receipt(id string) *pb.StreamResultsResponse {
	return &pb.StreamResultsResponse{Reply: &pb.StreamResultsResponse_Receipt{Receipt: &pb.Receipt{MatchId: id}}}
}

func refusal(code codes.Code, reason string) *pb.StreamResultsResponse {
	return &pb.StreamResultsResponse{Reply: &pb.StreamResultsResponse_Refusal{
		Refusal: &pb.Refusal{Code: int32(code), Message: "refused", Reason: reason},
	}}
}

// answering returns a StreamResults handler that answers each match id in turn.
func answering(answer func(id string) *pb.StreamResultsResponse) func(pb.RatingService_StreamResultsServer) error {
	return func(stream pb.RatingService_StreamResultsServer) error {
		for {
			request, err := stream.Recv()
			if errors.Is(err, io.EOF) {
				return nil
			} else if err != nil {
				return err
			}
			if err := stream.Send(answer(request.GetResult().GetMatchId())); err != nil {
				return err
			}
		}
	}
}

func silent(stream pb.RatingService_StreamResultsServer) error {
	<-stream.Context().Done()
	return nil
}

// reportAll reports the ids and closes the reporter. Each outcome is a receipt's id or an error's code.
func reportAll(r *client.Reporter, ids ...string) (outcomes []string, err error) {
	for _, id := range ids {
		err := r.Report(&pb.MatchResult{MatchId: id}, func(receipt *pb.Receipt, err error) {
			if err != nil {
				outcomes = append(outcomes, strings.TrimSpace(status.Code(err).String()+" "+client.Reason(err)))
			} else {
				outcomes = append(outcomes, receipt.GetMatchId())
			}
		})
		if err != nil {
			break
		}
	}
	err = r.Close()
	return outcomes, err
}

func TestRefusalsFailOnlyTheirOwnResults(t *testing.T) {
	c := (&fake{results: answering(func(id string) *pb.StreamResultsResponse {
		if id == "reused" {
			return refusal(codes.AlreadyExists, "ID_REUSED")
		}
		return receipt(id)
	})}).connect(t)
	r := c.NewReporter(t.Context(), client.WithWindow(2))

	got, err := reportAll(r, "a", "reused", "not \xff UTF-8", "b", strings.Repeat("x", 5<<20), "c")
	want := []string{"a", "AlreadyExists ID_REUSED", "InvalidArgument INVALID_ARGUMENT", "b", "InvalidArgument INVALID_ARGUMENT", "c"}
	if diff := cmp.Diff(want, got); diff != "" || err != nil {
		t.Errorf("Close() = %v; outcomes (-want +got):\n%s", err, diff)
	}
	if err := r.Report(&pb.MatchResult{}, nil); !errors.Is(err, client.ErrReporterClosed) {
		t.Errorf("Report after Close = %v", err)
	}
}

func TestReporterResendsWhatHasNoAnswer(t *testing.T) {
	busy := refusal(codes.Unavailable, "STORE_UNAVAILABLE")
	for name, test := range map[string]struct {
		answers []*pb.StreamResultsResponse // of the first stream, once it has all four results
		end     error
		resent  []string
	}{
		"broken stream": {[]*pb.StreamResultsResponse{receipt("a")}, status.Error(codes.Unavailable, "stopping"), []string{"b", "c", "d"}},
		"ended stream":  {[]*pb.StreamResultsResponse{receipt("a"), receipt("b")}, nil, []string{"c", "d"}},
		"store away":    {[]*pb.StreamResultsResponse{receipt("a"), busy, receipt("c"), busy}, nil, []string{"b", "d"}},
	} {
		t.Run(name, func(t *testing.T) {
			var streams atomic.Int32
			var mu sync.Mutex
			var resent []string
			c := (&fake{results: func(stream pb.RatingService_StreamResultsServer) error {
				if streams.Add(1) > 1 {
					return answering(func(id string) *pb.StreamResultsResponse {
						mu.Lock()
						defer mu.Unlock()
						resent = append(resent, id)
						return receipt(id)
					})(stream)
				}
				for range 4 {
					_, _ = stream.Recv()
				}
				for _, answer := range test.answers {
					_ = stream.Send(answer)
				}
				return test.end
			}}).connect(t)

			got, err := reportAll(c.NewReporter(t.Context()), "a", "b", "c", "d")
			if diff := cmp.Diff([]string{"a", "b", "c", "d"}, got); diff != "" || err != nil {
				t.Errorf("Close() = %v; outcomes (-want +got):\n%s", err, diff)
			}
			mu.Lock()
			defer mu.Unlock()
			if diff := cmp.Diff(test.resent, resent); diff != "" {
				t.Errorf("resent (-want +got):\n%s", diff)
			}
		})
	}
}

func TestReporterGivesUp(t *testing.T) {
	serving := func(results func(pb.RatingService_StreamResultsServer) error) func(*testing.T) *client.Client {
		return (&fake{results: results}).connect
	}
	for name, test := range map[string]struct {
		connect func(*testing.T) *client.Client
		code    codes.Code
		message string
	}{
		"dead address": {func(t *testing.T) *client.Client {
			return dial(t, func(context.Context) (net.Conn, error) { return nil, errors.New("nobody home") })
		}, codes.Unavailable, "nobody home"},
		"silent server": {serving(silent), codes.Unavailable, "for 5s: it is silent"},
		"store stays away": {serving(answering(func(string) *pb.StreamResultsResponse {
			return refusal(codes.Unavailable, "STORE_UNAVAILABLE")
		})), codes.Unavailable, "for 5s: refused"},
		"no key": {serving(func(pb.RatingService_StreamResultsServer) error {
			return status.Error(codes.Unauthenticated, "who are you")
		}), codes.Unauthenticated, "who are you"},
		"wrong receipt": {serving(answering(func(string) *pb.StreamResultsResponse {
			return receipt("other")
		})), codes.Internal, `the receipt of "other"`},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				r := test.connect(t).NewReporter(t.Context(), client.WithWindow(1), client.WithPatience(5*time.Second))
				got, err := reportAll(r, "a", "waits for room")
				if status.Code(err) != test.code || !strings.Contains(err.Error(), test.message) {
					t.Errorf("Close() = %v, want %v with %q", err, test.code, test.message)
				}
				if diff := cmp.Diff([]string{test.code.String()}, got); diff != "" {
					t.Errorf("outcomes (-want +got):\n%s", diff)
				}
			})
		})
	}
}

func TestPatienceRunsOnlyWhileAnAnswerIsOwed(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := (&fake{results: answering(receipt)}).connect(t).NewReporter(t.Context(), client.WithPatience(time.Second))
		slowCaller := func(*pb.Receipt, error) { time.Sleep(time.Minute) }
		for range 2 {
			if err := r.Report(&pb.MatchResult{MatchId: "a"}, slowCaller); err != nil {
				t.Error(err)
			}
			time.Sleep(2 * time.Minute)
		}
		if err := r.Close(); err != nil {
			t.Error(err)
		}
	})
}

func TestFullWindowBlocksUntilTheContextEnds(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithCancel(t.Context())
		r := (&fake{results: silent}).connect(t).NewReporter(ctx, client.WithWindow(3), client.WithPatience(0))
		var queued, failed atomic.Int32
		go func() {
			for r.Report(&pb.MatchResult{}, func(*pb.Receipt, error) { failed.Add(1) }) == nil {
				queued.Add(1)
			}
		}()
		time.Sleep(time.Hour)
		if queued.Load() != 3 || failed.Load() != 0 {
			t.Errorf("%d queued and %d done, want 3 and 0", queued.Load(), failed.Load())
		}
		cancel()
		if err := r.Close(); status.Code(err) != codes.Canceled || failed.Load() != 3 {
			t.Errorf("Close() = %v with %d done, want Canceled with 3", err, failed.Load())
		}
	})
}
