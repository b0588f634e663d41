package skill

// NormalCDF is the standard normal distribution, accurate far into its left tail.
func NormalCDF(x float64) float64 { return cdf(x) }

// DrawMargin returns the margin, in deviations, within which equals draw with that chance.
func DrawMargin(chance float64) float64 { return centralWidth(chance) }

// Evidence is TrueSkill's pair of corrections. A side that was expected to lead by lead,
// in deviations, either won by more than margin or tied within it: the mean of its lead
// moves by v, and the variance loses the share w.
func Evidence(lead, margin float64, tied bool) (v, w float64) { return evidence(lead, margin, tied) }
