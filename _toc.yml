format: jb-book
root: book/index
parts:
  - caption: The prediction
    chapters:
      - file: book/chapters/classic
  - caption: Five papers
    chapters:
      - file: book/chapters/migration
      - file: book/chapters/competitors
      - file: book/chapters/foraging
      - file: book/chapters/travel_loss
      - file: book/chapters/perception
  - caption: Putting it to work
    chapters:
      - file: book/chapters/comparison
      - file: book/chapters/own_counts
      - file: book/reference/teachers
  - caption: Reference
    chapters:
      - file: book/reference/scorecard
      - file: book/reference/notation
      - file: book/reference/glossary
      - file: book/reference/api
        sections:
          - file: book/reference/api/classic
          - file: book/reference/api/migration
          - file: book/reference/api/competitors
          - file: book/reference/api/foraging
          - file: book/reference/api/travel_loss
          - file: book/reference/api/perception
          - file: book/reference/api/tools
      - file: book/reference/performance
      - file: book/reference/contributing
      - file: book/reference/bibliography
