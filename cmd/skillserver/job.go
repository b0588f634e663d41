package main

import (
	"context"
	"fmt"
	"io"
	"sync"
	"time"

	"github.com/skillserver/skillserver/client"
	"github.com/skillserver/skillserver/internal/cli"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// ladderFlags name a ladder on a server.
type ladderFlags struct {
	cli.Remote
	Ladder string `default:"default" placeholder:"NAME" help:"The ladder (${default})."`
}

const (
	progressPeriod = 500 * time.Millisecond
	movesPrinted   = 20
)

type jobResponse interface{ GetImpact() *pb.Impact }

// runJob makes a call that rates a ladder again, shows its progress and prints its impact.
// If done is not empty, it says what became of the results that were counted.
func (f ladderFlags) runJob(ctx context.Context, out *cli.Output, dryRun bool, done string, call func(pb.AdminServiceClient) (jobResponse, error)) error {
	impact, err := ask(f.Remote, func(server *client.Client) (*pb.Impact, error) {
		watching, stop := context.WithCancel(ctx)
		var watcher sync.WaitGroup
		defer watcher.Wait()
		defer stop()
		watcher.Go(func() { f.showProgress(watching, out, server.Admin) })
		response, err := call(server.Admin)
		return response.GetImpact(), err
	})
	if err != nil {
		return err
	}
	return out.Print(impact, func(w io.Writer) {
		if impact.GetLogTrimmed() {
			fmt.Fprintln(w, "Retention has dropped older results, which stay as they were.")
		}
		if dryRun {
			fmt.Fprintf(w, "Nothing has changed. Players who would move: %d.\n", impact.GetPlayersMoved())
		} else {
			fmt.Fprintf(w, "Ladder %q has been rated again.\n", f.Ladder)
		}
		if done != "" {
			fmt.Fprintf(w, "Results %s: %d.\n", done, impact.GetResults())
		}
		printChanges(w, impact.GetMoves()[:min(len(impact.GetMoves()), movesPrinted)])
	})
}

func (f ladderFlags) showProgress(ctx context.Context, out *cli.Output, admin pb.AdminServiceClient) {
	bar := cli.NewProgress(out.Stderr, "Rating again", 1)
	defer bar.Clear()
	for ticker := time.Tick(progressPeriod); ; {
		select {
		case <-ticker:
			found, _ := admin.GetLadder(ctx, &pb.GetLadderRequest{Name: f.Ladder}) // the call itself reports a failure
			if job := found.GetStatus().GetJob(); job != nil {
				bar.Set(job.GetDone(), job.GetTotal())
			}
		case <-ctx.Done():
			return
		}
	}
}

func printChanges(w io.Writer, changes []*pb.RatingChange) {
	var rows [][]string
	for _, change := range changes {
		before, after := change.GetBefore().GetMu(), change.GetAfter().GetMu()
		rows = append(rows, []string{change.GetPlayerId(), fmt.Sprintf("%.2f", before), fmt.Sprintf("%.2f", after), fmt.Sprintf("%+.2f", after-before)})
	}
	if len(rows) > 0 {
		fmt.Fprintln(w)
		cli.Table(w, []string{"PLAYER", "BEFORE", "AFTER", "CHANGE"}, rows)
	}
}
