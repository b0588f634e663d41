package standings

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/skillserver/skillserver/internal/game"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// namesShown is how many team-mates or opponents a row names.
const namesShown = 2

var historyHeader = []string{"WHEN (UTC)", "MATCH", "OUTCOME", "WITH", "AGAINST", "BEFORE", "AFTER", "CHANGE"}

// historyRow tells a match from one player's side.
func historyRow(id string, entry *pb.HistoryEntry) []string {
	var own *pb.Team
	var rivals []*pb.Team
	var mates []string
	for _, team := range entry.GetResult().GetTeams() {
		ids := game.PlayerIDs([]*pb.Team{team})
		if seat := slices.Index(ids, id); seat >= 0 {
			own, mates = team, slices.Delete(ids, seat, seat+1)
		} else {
			rivals = append(rivals, team)
		}
	}
	slices.SortStableFunc(rivals, byFinish) // in a race, the names worth showing are the leaders'

	row := []string{
		formatTime(entry.GetResult().GetPlayedAt()),
		entry.GetResult().GetMatchId(),
		outcome(own, rivals),
		inBrief(mates),
		inBrief(game.PlayerIDs(rivals)),
	}
	if entry.GetReceipt().GetVoided() != nil {
		return append(row, "-", "-", Corrections(entry.GetReceipt()))
	}
	var before, after float64
	for _, change := range entry.GetReceipt().GetChanges() {
		if change.GetPlayerId() == id {
			before, after = change.GetBefore().GetMu(), change.GetAfter().GetMu()
		}
	}
	change := strings.TrimSpace(fmt.Sprintf("%+.2f %s", after-before, Corrections(entry.GetReceipt())))
	return append(row, fmt.Sprintf("%.2f", before), fmt.Sprintf("%.2f", after), change)
}

// Corrections says when and why a result was voided or amended, and is empty if it was neither.
func Corrections(receipt *pb.Receipt) string {
	how, correction := "voided", receipt.GetVoided()
	if correction == nil {
		how, correction = "amended", receipt.GetAmended()
	}
	if correction == nil {
		return ""
	}
	return strings.TrimSuffix(fmt.Sprintf("%s %s: %s", how, formatTime(correction.GetAt()), correction.GetReason()), ": ")
}

// byFinish puts the better of two teams first. Ranks decide where there are any.
func byFinish(a, b *pb.Team) int {
	if a.Rank != nil {
		return cmp.Compare(a.GetRank(), b.GetRank())
	}
	return cmp.Compare(b.GetScore(), a.GetScore())
}

// outcome gives "won 3-1" or "drew" against one rival, and "tied 4th of 20" against more.
func outcome(own *pb.Team, rivals []*pb.Team) string {
	place, tied := 1, false
	for _, rival := range rivals {
		order := byFinish(rival, own)
		if order < 0 {
			place++
		}
		tied = tied || order == 0
	}
	if len(rivals) != 1 {
		finish := fmt.Sprintf("%s of %d", nth(place), len(rivals)+1)
		if tied {
			return "tied " + finish
		}
		return finish
	}
	verb := "lost"
	if tied {
		verb = "drew"
	} else if place == 1 {
		verb = "won"
	}
	if rivals[0].Score == nil {
		return verb
	}
	return fmt.Sprintf("%s %.8g-%.8g", verb, own.GetScore(), rivals[0].GetScore())
}

// inBrief gives "ada, bo +3" for five players.
func inBrief(ids []string) string {
	if len(ids) > namesShown {
		return fmt.Sprintf("%s +%d", strings.Join(ids[:namesShown], ", "), len(ids)-namesShown)
	}
	return cmp.Or(strings.Join(ids, ", "), "-")
}

// nth gives "1st", "12th" or "23rd".
func nth(n int) string {
	suffix := "th"
	if last := n % 10; last >= 1 && last <= 3 && n%100/10 != 1 {
		suffix = [...]string{1: "st", 2: "nd", 3: "rd"}[last]
	}
	return fmt.Sprint(n, suffix)
}
