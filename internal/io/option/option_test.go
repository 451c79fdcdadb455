package option

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestOptionsBecomeFlags(t *testing.T) {
	for message, want := range map[string]string{
		`pick one with WithWeight, or give WithWeight("none")`: "pick one with --weight, or give --weight none",
		"give WithDecimal('.') or WithDecimal(',')":            "give --decimal . or --decimal ,",
		"WithHeader(true) or WithHeader(false); WithKNN(3)":    "--header or --no-header; --knn 3",
		`WithEndpoints(target) "to": there is no such column`:  `--target-column "to": there is no such column`,
	} {
		assert.Equal(t, want, AsFlags(message))
	}
}

func TestTheUsersTextStaysAsItIs(t *testing.T) {
	for _, message := range []string{
		`unknown vertex "WithWeight"`, `id "a \" WithKNN b" is odd`, "WithWeight.csv:3: bad", "old/WithKNN:3: bad", "roadsWithLength", "WithSugar",
	} {
		assert.Equal(t, message, AsFlags(message))
	}
}
