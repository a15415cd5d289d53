# Faults are built by name. A missing mandatory IE refuses the request; an unknown IE is handled by its criticality.
name: Faulty requests
duration: 20s
network:
  plmn: 001-01
  enbs:
    - id: 411
      cells:
        - {id: 1, tac: 7}
steps:
  - at: 0s
    write_replace: &warning {message_id: earthquake, serial: 1, text: Take cover.}
    fault: {omit: serial}
    expect: {error: reject, diagnostics: [serial]}
  - at: 10s
    write_replace: *warning
    fault: {add: {id: 9000, criticality: notify}}
    expect: {completed: [411/1], diagnostics: [9000], reason: tolerated}
expect:
  - {cell: 411/1, to: 10s, silent: true}
  - {cell: 411/1, from: 10s, broadcasts: 1}
