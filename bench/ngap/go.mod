module github.com/enbsim/enbsim/bench/ngap

go 1.26.2

require (
	github.com/enbsim/enbsim v0.0.0
	github.com/free5gc/ngap v1.2.0
	github.com/stretchr/testify v1.12.1
)

require (
	github.com/pkg/errors v0.9.1 // indirect
	go.yaml.in/yaml/v3 v3.0.5 // indirect
)

replace github.com/enbsim/enbsim => ../..
