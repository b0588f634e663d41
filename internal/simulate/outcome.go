package simulate

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"

	"github.com/skillserver/skillserver/internal/cli"
)

// Outcome is what a run measured.
type Outcome struct {
	Queue    string  `json:"queue"`
	Crowd    Crowd   `json:"crowd"`
	Seed     uint64  `json:"seed"`
	WarmUp   float64 `json:"warm_up_seconds"`
	Duration float64 `json:"duration_seconds"`
	Beta     float64 `json:"beta"` // in rating points

	Tickets Tickets `json:"tickets"`
	Waits   Waits   `json:"wait_seconds"`
	Matches int     `json:"matches"`
	Spread  Summary `json:"spread"` // in beta
	// Predicted is the model's view from the ratings, and True its view from the hidden skills.
	Predicted Chances `json:"predicted"`
	True      Chances `json:"true"`
}

// Tickets counts tickets by how they ended.
type Tickets struct {
	Matched      int `json:"matched"`
	Expired      int `json:"expired"`
	StillWaiting int `json:"still_waiting"` // possible only with a ticket_ttl above an hour
	Unfit        int `json:"unfit"`         // refused, because no team could seat them
	OverCapacity int `json:"over_capacity"` // refused, because the queue was full
}

// Waits is how long each kind of ticket waited.
type Waits struct {
	All     Wait `json:"all"`
	Parties Wait `json:"parties"`
	// Top and Bottom are the 1% of tickets at either end of true skill.
	Top    Wait `json:"top"`
	Bottom Wait `json:"bottom"`
	// The halves, by time of arrival, differ if the queue has not settled.
	FirstHalf  Wait `json:"first_half"`
	SecondHalf Wait `json:"second_half"`
}

// Wait is in seconds. It includes unmatched tickets, at the time that they spent.
type Wait struct {
	Tickets   int `json:"tickets"`
	Unmatched int `json:"unmatched"`
	Summary
}

// Chances is how even matches were.
type Chances struct {
	Favourite Summary `json:"favourite"` // the likeliest winner's chance
	// TossUps is the share of matches in which every team's chance is within 4% of an
	// even share, which for two teams is 48% to 52%.
	TossUps float64 `json:"toss_ups"`
}

// Summary describes some values. It is all zeros if there are none.
type Summary struct {
	Mean float64 `json:"mean"`
	P50  float64 `json:"p50"`
	P90  float64 `json:"p90"`
	P99  float64 `json:"p99"`
	Max  float64 `json:"max"`
}

var summaryHeader = []string{"mean", "p50", "p90", "p99", "max"}

func (s Summary) cells(format func(float64) string) []string {
	return []string{format(s.Mean), format(s.P50), format(s.P90), format(s.P99), format(s.Max)}
}

func seconds(x float64) string { return fmt.Sprintf("%.1fs", x) }
func percent(x float64) string { return fmt.Sprintf("%.1f%%", 100*x) }
func betas(x float64) string   { return fmt.Sprintf("%.3f", x) }

// Print writes the outcome for a terminal.
func (o *Outcome) Print(w io.Writer) {
	o.printSetting(w)
	fmt.Fprintf(w, "\n%s\n", o.Tickets)
	if o.Waits.All.Tickets > 0 {
		fmt.Fprintln(w)
		cli.Table(w, append([]string{"wait", "tickets", "unmatched"}, summaryHeader...), o.Waits.rows())
	}
	if o.Matches == 0 {
		fmt.Fprintln(w, "\nNo match formed.")
		return
	}
	fmt.Fprintln(w)
	cli.Table(w, append([]string{fmt.Sprintf("%d matches", o.Matches)}, summaryHeader...), [][]string{
		append([]string{"spread, in beta"}, o.Spread.cells(betas)...),
		append([]string{"favourite's predicted chance"}, o.Predicted.Favourite.cells(percent)...),
		append([]string{"favourite's true chance"}, o.True.Favourite.cells(percent)...),
	})
	fmt.Fprintf(w, "\nToss-ups (48%% to 52%% for two teams): %s predicted, %s true.\n", percent(o.Predicted.TossUps), percent(o.True.TossUps))
}

func (o *Outcome) printSetting(w io.Writer) {
	fmt.Fprintln(w, o.setting())
	for _, trait := range o.Crowd.traits() {
		fmt.Fprintf(w, "  %s %s\n", trait[0], cli.Text(trait[1]))
	}
}

func (o *Outcome) setting() string {
	return fmt.Sprintf("Queue %q at %g players a second, for %gs after a warm-up of %gs. Seed %d. Beta is %g rating points.",
		o.Queue, o.Crowd.Rate, o.Duration, o.WarmUp, o.Seed, o.Beta)
}

// traits returns the flags that would give this crowd, each with its value.
func (c Crowd) traits() [][]string {
	traits := [][]string{{"--parties", c.Parties.String()}}
	if len(c.Roles) > 0 {
		traits = append(traits, []string{"--roles", c.Roles.String()})
	}
	if len(c.Regions) > 0 {
		traits = append(traits, []string{"--regions", c.Regions.String()})
	}
	for _, name := range slices.Sorted(maps.Keys(c.Attributes)) {
		traits = append(traits, []string{"--attribute", name + "=" + c.Attributes[name].String()})
	}
	return append(traits, []string{"--skill-spread", fmt.Sprint(c.SkillSpread)}, []string{"--rating-error", fmt.Sprint(c.RatingError)})
}

func (t Tickets) String() string {
	text := fmt.Sprintf("Tickets: %d matched, %d expired", t.Matched, t.Expired)
	for _, rare := range []struct {
		count int
		fate  string
	}{{t.StillWaiting, "still waiting at the end"}, {t.Unfit, "refused as fitting no team"}, {t.OverCapacity, "refused at capacity"}} {
		if rare.count > 0 {
			text += fmt.Sprintf(", %d %s", rare.count, rare.fate)
		}
	}
	return text + "."
}

func (w Waits) rows() (rows [][]string) {
	for _, kind := range []struct {
		name string
		Wait
	}{
		{"all", w.All}, {"parties", w.Parties}, {"top 1% of skill", w.Top}, {"bottom 1% of skill", w.Bottom},
		{"first half of run", w.FirstHalf}, {"second half of run", w.SecondHalf},
	} {
		if kind.Tickets > 0 {
			rows = append(rows, append([]string{kind.name, strconv.Itoa(kind.Tickets), strconv.Itoa(kind.Unmatched)}, kind.cells(seconds)...))
		}
	}
	return rows
}
