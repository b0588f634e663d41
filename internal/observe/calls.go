package observe

import (
	"context"
	"fmt"
	"sync"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"google.golang.org/grpc/stats"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/reflect/protoregistry"
)

// latencyBuckets run, in seconds, from a read on loopback to a call that sits out a failover.
var latencyBuckets = []float64{.0005, .001, .0025, .005, .01, .025, .05, .1, .25, .5, 1, 2.5, 5, 10}

// knownMethods has the methods compiled into the program, by gRPC path.
// A client can send any path, so only these may become labels.
var knownMethods = sync.OnceValue(func() map[string]protoreflect.MethodDescriptor {
	known := make(map[string]protoreflect.MethodDescriptor)
	for file := range protoregistry.GlobalFiles.RangeFiles {
		for i := range file.Services().Len() {
			service := file.Services().Get(i)
			for j := range service.Methods().Len() {
				method := service.Methods().Get(j)
				known[fmt.Sprintf("/%s/%s", service.FullName(), method.Name())] = method
			}
		}
	}
	return known
})

// calls is a [stats.Handler] that measures a server's calls.
type calls struct {
	ended    *prometheus.CounterVec
	seconds  *prometheus.HistogramVec
	open     *prometheus.GaugeVec
	messages *prometheus.CounterVec
}

func newCalls(registry prometheus.Registerer) *calls {
	with := promauto.With(registry)
	return &calls{
		ended: with.NewCounterVec(prometheus.CounterOpts{
			Name: "skillserver_calls_total",
			Help: "Calls and streams that have ended, by status code.",
		}, []string{"method", "code"}),
		seconds: with.NewHistogramVec(prometheus.HistogramOpts{
			Name:    "skillserver_call_duration_seconds",
			Help:    "How long unary calls took.",
			Buckets: latencyBuckets,
		}, []string{"method"}),
		open: with.NewGaugeVec(prometheus.GaugeOpts{
			Name: "skillserver_open_streams",
			Help: "Streams that are open.",
		}, []string{"method"}),
		messages: with.NewCounterVec(prometheus.CounterOpts{
			Name: "skillserver_stream_messages_total",
			Help: "Messages that the server has received or sent on streams.",
		}, []string{"method", "direction"}),
	}
}

// methodKey finds a call's method descriptor in its context.
type methodKey struct{}

func (*calls) TagRPC(ctx context.Context, info *stats.RPCTagInfo) context.Context {
	if method, ok := knownMethods()[info.FullMethodName]; ok {
		return context.WithValue(ctx, methodKey{}, method)
	}
	return ctx
}

func (c *calls) HandleRPC(ctx context.Context, event stats.RPCStats) {
	method, ok := ctx.Value(methodKey{}).(protoreflect.MethodDescriptor)
	if !ok {
		return
	}
	name := string(method.FullName())
	if method.IsStreamingClient() || method.IsStreamingServer() {
		c.noteStream(name, event)
	} else if end, ok := event.(*stats.End); ok {
		c.seconds.WithLabelValues(name).Observe(end.EndTime.Sub(end.BeginTime).Seconds())
	}
	if end, ok := event.(*stats.End); ok {
		c.ended.WithLabelValues(name, status.Code(end.Error).String()).Inc()
	}
}

// noteStream takes no duration: a stream's is the client's choice, and would drown the latencies.
func (c *calls) noteStream(method string, event stats.RPCStats) {
	switch event.(type) {
	case *stats.Begin:
		c.open.WithLabelValues(method).Inc()
	case *stats.InPayload:
		c.messages.WithLabelValues(method, "received").Inc()
	case *stats.OutPayload:
		c.messages.WithLabelValues(method, "sent").Inc()
	case *stats.End:
		c.open.WithLabelValues(method).Dec()
	}
}

func (*calls) TagConn(ctx context.Context, _ *stats.ConnTagInfo) context.Context { return ctx }

func (*calls) HandleConn(context.Context, stats.ConnStats) {}
