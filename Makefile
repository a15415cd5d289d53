FUZZTIME ?= 60s

.PHONY: build test race lint api bench fuzz mutate dist

build:
	go build -o bin/ ./cmd/enbsim

test:
	go test ./...

race:
	go test -race -timeout 30m ./...

# bench/ngap is a module of its own, so that its peer is no dependency of enbsim.
lint:
	@unformatted=$$(gofmt -l .); test -z "$$unformatted" || { echo "not gofmt'd: $$unformatted"; exit 1; }
	go vet ./...
	go tool staticcheck ./...
	cd bench/ngap && go vet ./... && "$$(go -C ../.. tool -n staticcheck)" ./...
	GOOS=darwin GOARCH=arm64 go build ./...
	GOOS=windows GOARCH=amd64 go build ./...

api:
	.ci/api

bench:
	go test -p 1 -run '^$$' -bench . -benchmem -timeout 30m ./...
	cd bench/ngap && go test -run '^$$' -bench . -benchmem

fuzz:
	.ci/fuzz $(FUZZTIME)

mutate:
	go run ./internal/dev/mutate ./enb ./scheduler

dist:
	.ci/dist
