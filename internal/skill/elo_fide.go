package skill

var eloFIDESpec = Spec{
	Name:    "elo_fide",
	Summary: "Elo for two players, with FIDE's three values of K: new, standard and elite.",
	Version: 1,
	Params: pointParams(1200,
		kParam("k_new", 40, "K for a new player."),
		kParam("k_standard", 20, "K for a player who is neither new nor elite."),
		kParam("k_elite", 10, "K for a player who has ever reached elite_rating."),
		newGamesParam(30),
		Param{Name: "elite_rating", Default: 2400, Min: -largest, Max: largest, Help: "The rating that makes a player elite for good."},
		eloScaleParam,
	),
	build: func(s settings) Model {
		kNew, kStandard, kElite, newGames, elite := s["k_new"], s["k_standard"], s["k_elite"], s["new_games"], s["elite_rating"]
		m := newElo(s, withOutcomes)
		m.k = func(player *Player) float64 {
			switch {
			case float64(player.Games) < newGames:
				return kNew
			case max(player.Peak, player.Mu) >= elite:
				return kElite
			}
			return kStandard
		}
		return m
	},
}
