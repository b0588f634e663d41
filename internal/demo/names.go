package demo

import "strconv"

const maxPlayers = 2000

// The lengths share no factor, so counting through both at once gives every pair.
var (
	moods   = []string{"bold", "calm", "dizzy", "eager", "grim", "jolly", "lucky", "quick", "rusty", "sly", "wild"}
	animals = []string{"bear", "crow", "eel", "fox", "hare", "ibis", "lynx", "mole", "newt", "owl", "puma", "wasp", "yak"}
)

// nickname returns a name that no other player has.
func nickname(player int) string {
	name := moods[player%len(moods)] + "-" + animals[player%len(animals)]
	if lap := player / (len(moods) * len(animals)); lap > 0 {
		name += strconv.Itoa(lap + 1)
	}
	return name
}
