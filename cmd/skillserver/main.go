// Command skillserver rates match results and forms balanced matches.
package main

import "github.com/skillserver/skillserver/internal/cli"

type commands struct {
	Serve       serveCmd       `cmd:"" help:"Run the server."`
	Demo        demoCmd        `cmd:"" help:"Watch simulated players queue, play and get rated."`
	Import      importCmd      `cmd:"" help:"Send a match history to a server."`
	Leaderboard leaderboardCmd `cmd:"" help:"Print a ladder's leaderboard."`
	Player      playerCmd      `cmd:"" help:"Print a player's rating and recent matches."`
	Models      modelsCmd      `cmd:"" help:"List the rating models and their parameters."`
}

func main() {
	cli.Main("skillserver", "Skill ratings and matchmaking for multiplayer games.", &commands{})
}
