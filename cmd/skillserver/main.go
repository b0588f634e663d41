// Command skillserver rates match results and forms balanced matches.
package main

import "github.com/skillserver/skillserver/internal/cli"

type commands struct {
	Serve       serveCmd       `cmd:"" help:"Run the server."`
	Demo        demoCmd        `cmd:"" help:"Watch simulated players queue, play and get rated."`
	Import      importCmd      `cmd:"" help:"Send a match history or a list of ratings to a server."`
	Export      exportCmd      `cmd:"" help:"Write a ladder's ratings or results to a file."`
	Backtest    backtestCmd    `cmd:"" help:"See how well each model predicts a match history."`
	Tune        tuneCmd        `cmd:"" help:"Fit a model's parameters to a match history."`
	Simulate    simulateCmd    `cmd:"" help:"See the waits and matches that a queue definition would give."`
	Engagement  engagementCmd  `cmd:"" help:"See how well each classifier predicts engagement with content."`
	Arena       arenaCmd       `cmd:"" help:"Rank game-playing agents in as few games as possible."`
	Leaderboard leaderboardCmd `cmd:"" help:"Print a ladder's leaderboard."`
	Player      playerCmd      `cmd:"" help:"Print a player's rating and recent matches."`
	Void        voidCmd        `cmd:"" help:"Undo results, as if they had never been reported."`
	Amend       amendCmd       `cmd:"" help:"Replace a result that was reported wrongly."`
	Rebuild     rebuildCmd     `cmd:"" help:"Rate a ladder again under another model, or in order of play."`
	Period      periodCmd      `cmd:"" help:"Close a rating period."`
	Season      seasonCmd      `cmd:"" help:"Close a season, or list the closed ones."`
	Erase       eraseCmd       `cmd:"" help:"Remove players' ids from a ladder."`
	Delete      deleteCmd      `cmd:"" help:"Delete a ladder or a queue."`
	Result      resultCmd      `cmd:"" help:"Print one result."`
	Backup      backupCmd      `cmd:"" help:"Copy all that a store keeps to a file, while it is in use."`
	Restore     restoreCmd     `cmd:"" help:"Load a backup into a store."`
	Models      modelsCmd      `cmd:"" help:"List the rating models and their parameters."`
}

var program = cli.Program{
	Name:        "skillserver",
	Description: "Skill ratings and matchmaking for multiplayer games.",
	Commands:    new(commands),
	Examples:    examples,
	Vars:        map[string]string{"models": modelNames()},
}

func main() { program.Main() }
