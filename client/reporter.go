package client

import (
	"context"
	"fmt"
	"sync"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/protobuf/proto"

	"github.com/skillserver/skillserver/internal/fault"
	"github.com/skillserver/skillserver/internal/wire"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

const (
	defaultWindow   = 1024
	defaultPatience = 30 * time.Second
	// maxRequestBytes is gRPC's limit on a message, past which a server ends the stream.
	maxRequestBytes = 4 << 20
)

// A ReporterOption changes how a [Reporter] works.
type ReporterOption func(*reporterSettings)

type reporterSettings struct {
	window   int
	patience time.Duration
}

// WithWindow sets how many results may await their answers at once, at least 1.
// The default is 1,024. With 1, no failure can make a result overtake another.
func WithWindow(results int) ReporterOption {
	return func(s *reporterSettings) { s.window = max(results, 1) }
}

// WithPatience sets how long a reporter that is owed answers goes without any before it
// gives up with UNAVAILABLE. The default is 30 seconds; with 0 or less it never gives up.
func WithPatience(patience time.Duration) ReporterOption {
	return func(s *reporterSettings) { s.patience = patience }
}

// Reporter sends results on one stream without waiting for each receipt. When the server
// or its store is away it reconnects and resends, in order, whatever has no answer; match
// ids make that harmless, though a receipt may then be marked as a duplicate.
// It is safe for concurrent use.
type Reporter struct {
	room  chan struct{} // holds a token for each report that is not done
	fresh chan *report  // has space for all that room admits
	ended chan struct{} // closed once every report is done
	err   error         // why it gave up; set before ended is closed

	mu      sync.Mutex // keeps Report from sending on fresh as it closes
	refusal error      // what Report returns once fresh is closed
}

// report is a result on its way to an answer.
type report struct {
	request *pb.StreamResultsRequest
	done    func(*pb.Receipt, error)
	receipt *pb.Receipt
	err     error
}

func (r *report) answered() bool { return r.receipt != nil || r.err != nil }

// NewReporter returns a reporter that works until it is closed, gives up, or ctx ends.
// The caller closes it. The end of ctx abandons what has no receipt, so a program that should
// flush as it shuts down passes a context that outlives its signal.
func (c *Client) NewReporter(ctx context.Context, options ...ReporterOption) *Reporter {
	settings := reporterSettings{window: defaultWindow, patience: defaultPatience}
	for _, option := range options {
		option(&settings)
	}
	r := &Reporter{
		room:  make(chan struct{}, settings.window),
		fresh: make(chan *report, settings.window),
		ended: make(chan struct{}),
	}
	go r.run(ctx, &courier{
		ratings:  c.Ratings,
		target:   c.conn.Target(),
		patience: settings.patience,
		fresh:    r.fresh,
		finish:   r.finish,
	})
	return r
}

// Report queues a result, blocking while the window is full. The result must not change
// until done is called.
//
// Unless Report fails, done is called once with the receipt or a gRPC status error. Those
// calls come one at a time in the order of reporting, and must not call the reporter.
// done may be nil. A refused result does not stop the reporter: Report fails only once
// the reporter is closed or has given up.
func (r *Reporter) Report(result *pb.MatchResult, done func(*pb.Receipt, error)) error {
	next := &report{request: &pb.StreamResultsRequest{Result: result}, done: done}
	next.err = checkSendable(next.request)

	r.room <- struct{}{} // a reporter that gives up frees all its room
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.refusal != nil {
		<-r.room
		return r.refusal
	}
	r.fresh <- next
	return nil
}

// Close waits until every reported result is done. It returns why the reporter gave up,
// if it did; a refusal goes only to the done function of its result.
func (r *Reporter) Close() error {
	r.refuse(ErrReporterClosed)
	<-r.ended
	return r.err
}

func (r *Reporter) run(ctx context.Context, c *courier) {
	defer close(r.ended)
	if r.err = c.deliver(ctx); r.err == nil {
		return
	}
	r.refuse(r.err)
	for left := range r.fresh {
		c.backlog = append(c.backlog, left)
	}
	for _, left := range c.backlog {
		if !left.answered() {
			left.err = r.err
		}
		r.finish(left)
	}
}

// refuse makes Report fail from now on.
func (r *Reporter) refuse(err error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.refusal == nil {
		r.refusal = err
		close(r.fresh)
	}
}

func (r *Reporter) finish(answered *report) {
	if answered.done != nil {
		answered.done(answered.receipt, answered.err)
	}
	<-r.room
}

// checkSendable refuses a request that would end the stream, and so fail its neighbours.
func checkSendable(request *pb.StreamResultsRequest) error {
	encoded, err := proto.Marshal(request)
	if len(encoded) > maxRequestBytes {
		err = fmt.Errorf("%d bytes is over the limit of %d", len(encoded), maxRequestBytes)
	}
	if err != nil {
		return wire.Status(fault.InvalidArgument, codes.InvalidArgument, "result: "+err.Error()).Err()
	}
	return nil
}
