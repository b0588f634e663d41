package ladder

import (
	"cmp"
	"slices"
	"time"

	"github.com/skillserver/skillserver/internal/cache"
	"github.com/skillserver/skillserver/internal/cache/record"
	"github.com/skillserver/skillserver/internal/fault"
	"github.com/skillserver/skillserver/internal/game"
	"github.com/skillserver/skillserver/internal/skill"
)

// draft is a ladder in memory. Live commits, rebuilds and checkpoints all move one
// forward with append, which is why they agree.
type draft struct {
	head    *record.LadderHead
	model   skill.Model // nil while the ladder does not exist
	now     time.Time
	players map[string]*draftPlayer

	// What has not been taken to be stored yet.
	entries  []cache.LogEntry
	archived []cache.Standing
	changed  []*draftPlayer

	table  game.Table
	update skill.Update
}

type draftPlayer struct {
	cache.Player
	changed  bool
	relisted bool // only their listing has been looked at
}

// newDraft takes over head, which may be nil.
func newDraft(head *record.LadderHead) (d *draft, err error) {
	d = &draft{head: cmp.Or(head, new(record.LadderHead)), now: time.Now(), players: make(map[string]*draftPlayer)}
	if head.GetDefinition() != nil {
		d.model, err = modelOf(head.GetDefinition())
	}
	return d, err
}

// load gives the draft some players' records.
func (d *draft) load(players []cache.Player) {
	slots := make([]draftPlayer, len(players))
	for i, player := range players {
		slots[i].Player = player
		d.players[player.ID] = &slots[i]
	}
}

// append takes the log's next step, or changes nothing and returns why not. It keeps
// the entry, and fills in what a result did to its players.
func (d *draft) append(entry *record.Entry) (err error) {
	switch step := entry.GetStep().(type) {
	case *record.Entry_Definition:
		err = d.define(step.Definition, time.Unix(entry.GetLoggedAt(), 0))
	case *record.Entry_Result:
		err = d.rate(step.Result)
	case *record.Entry_SetPlayers:
		d.setPlayers(step.SetPlayers.GetPlayers())
	case *record.Entry_Season:
		d.closeSeason(step.Season)
	case *record.Entry_Period:
		d.closePeriod(step.Period)
	default:
		err = fault.NewerFormat.Errorf("log entry %d is of a kind that this server lacks: upgrade it", d.next())
	}
	if err == nil {
		d.head.Sequence++
		d.head.Used = d.head.GetUsed() || entry.GetResult() != nil || len(entry.GetSetPlayers().GetPlayers()) > 0
		d.entries = append(d.entries, cache.LogEntry{Sequence: d.head.GetSequence(), Entry: entry})
	}
	return err
}

// next returns the sequence of the entry that is being appended.
func (d *draft) next() int64 { return d.head.GetSequence() + 1 }

// player returns a record as it was last changed. One that has not been loaded does not exist.
func (d *draft) player(id string) *draftPlayer {
	player := d.players[id]
	if player == nil {
		player = &draftPlayer{Player: cache.Player{ID: id}}
		d.players[id] = player
	}
	return player
}

// career returns a player's career so far.
func (d *draft) career(id string) skill.Career {
	return current(&d.player(id).Player, d.head, d.model)
}

// touch returns a record that is to be stored again.
func (d *draft) touch(id string) *draftPlayer {
	player := d.player(id)
	if !player.changed {
		player.changed = true
		d.changed = append(d.changed, player)
	}
	return player
}

// edit returns the record of a player who is about to get a new rating, brought into the current season and period.
func (d *draft) edit(id string) *cache.Player {
	player, season := &d.touch(id).Player, len(d.head.GetSeasons())
	d.settle(player)
	switch {
	case !player.Known && !isErased(id):
		d.head.Players++
	case player.Known && player.Season < season:
		last := *player
		final := d.standing(&last)
		final.Archived = true
		d.archived, player.EarlierGames = append(d.archived, final), player.Games
	}
	player.Known, player.Season, player.Periods = true, season, d.head.GetPeriods().GetClosed()
	return player
}

// take returns the entries that have been appended, and the records of up to that many of the players who have changed.
func (d *draft) take(players int) cache.LadderCommit {
	commit := cache.LadderCommit{Entries: d.entries, Standings: d.archived}
	players = min(players, len(d.changed))
	commit.Standings = slices.Grow(commit.Standings, players)
	for _, player := range d.changed[:players] {
		d.settle(&player.Player)
		standing := d.standing(&player.Player)
		standing.Untracked = standing.Untracked || player.relisted
		commit.Standings, player.changed = append(commit.Standings, standing), false
	}
	d.entries, d.archived, d.changed = nil, nil, d.changed[players:]
	return commit
}
