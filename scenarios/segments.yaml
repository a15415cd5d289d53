# A long text goes out in segments, one in each SI window, and handsets join them.
name: A long text in segments
duration: 20s
network:
  plmn: 001-01
  enbs:
    - id: 411
      cells:
        - {id: 1, tac: 7}
        - {id: 2, tac: 7, radio: {max_segment: 50}}
steps:
  - write_replace:
      message_id: tsunami
      serial: 1
      text: &text >-
        A tsunami is expected along the whole coast within forty minutes. Leave beaches, harbours and
        river mouths now. Go on foot to high ground, or above the third floor of a concrete building.
        The first wave may not be the largest. Do not go back until you are told that it is safe.
        Help those near you.
expect:
  - {cell: 411/1, segments: 2, handsets: {text: *text}}
  - {cell: 411/2, segments: 7, handsets: {text: *text}}
