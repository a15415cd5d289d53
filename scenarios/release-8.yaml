# A Release 8 eNB remembers finished warnings, so a late copy is still a duplicate. Under Release 17 it would go out again.
name: Release 8 remembers
duration: 40s
network:
  plmn: 001-01
  release: 8
  enbs:
    - id: 411
      cells:
        - {id: 1, tac: 7}
steps:
  - at: 0s
    write_replace: &warning {message_id: earthquake, serial: 1, text: Take cover.}
  - at: 20s
    write_replace: *warning
    expect: {completed: [411/1], reason: duplicate}
expect:
  - {cell: 411/1, broadcasts: 1}
