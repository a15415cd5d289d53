network: network.yaml
duration: 10s
handsets: [{name: mine, cell: 411/1}]
steps:
  - write_replace: {message_id: tsunami, serial: 0x3000, area: {tais: [001-01/7]}, warning_type: tsunami, text: Go to high ground.}
    expect: {completed: [411/1]}
expect:
  - {cell: 411/2, silent: true}
