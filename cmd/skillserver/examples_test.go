package main

import (
	"testing"

	"github.com/skillserver/skillserver/internal/cli/clitest"
)

func TestEveryCommandHasAnExampleThatParses(t *testing.T) { clitest.CheckExamples(t, program) }
