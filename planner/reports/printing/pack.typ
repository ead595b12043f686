// The look of the print pack. pdf.py gives the pages, as print_page.py describes them.
#let pack = json(bytes(sys.inputs.pack))
#let ink = rgb("1f3a5f")
#let faint = luma(85)
#let most-rows-kept-together = 25

#set document(title: pack.name)
// Any other script falls back to the Noto font that has it.
#set text(font: ("Noto Sans", "Noto Sans CJK SC"), size: 9pt, number-width: "tabular")
#set par(leading: 0.5em, spacing: 0.8em)

#let width(heading) = (text: heading.width * 1fr, blank: 19mm).at(heading.kind, default: auto)
// Over times and figures, a heading takes two lines rather than more room.
#let title(heading) = if heading.kind == "text" { heading.name } else { heading.name.replace(" ", "\n", count: 1) }

#let schedule(sheet) = {
  let has-labels = sheet.headings.first().width > 0
  let headings = sheet.headings.slice(if has-labels { 0 } else { 1 })
  let count = sheet.groups.map(group => group.rows.len()).sum()
  let (size, pad) = if count <= 36 { (9pt, 6pt) } else if count <= 50 { (8pt, 4pt) } else { (7.5pt, 2.8pt) }
  set text(size: size)
  table(
    columns: headings.map(width),
    align: headings.map(heading => horizon + if heading.kind == "number" { right } else { left }),
    inset: (x: 4.5pt, y: pad),
    stroke: (x, y) => if headings.at(x).kind == "blank" { 0.5pt + faint } else { (bottom: 0.3pt + luma(190)) },
    table.header(..headings.map(heading => table.cell(fill: luma(228), strong(title(heading))))),
    ..for group in sheet.groups {
      (table.hline(stroke: 1pt + ink),)
      if has-labels {
        let is-long = group.rows.len() > most-rows-kept-together
        (table.cell(rowspan: group.rows.len(), breakable: is-long, align: top, strong(group.label)),)
      }
      for row in group.rows {
        row.cells.map(words => table.cell(breakable: false, text(fill: if row.is_minor { faint } else { black }, words)))
      }
    },
    table.hline(stroke: 1pt + ink),
  )
}

#for sheet in pack.pages {
  page(
    paper: "a4",
    margin: (x: 12mm, top: 22mm, bottom: 18mm),
    header: {
      text(size: 13pt, weight: "bold", fill: ink, sheet.title)
      if pack.warning != "" and sheet.kind != "summary" {
        h(1fr)
        box(text(weight: "bold", fill: rgb("b00020"), pack.warning))
      }
    },
    footer: context grid(
      columns: (1fr, auto, auto),
      column-gutter: 2em,
      strong(pack.name),
      pack.status,
      counter(page).display((number, last) => [Page #number of #last], both: true),
    ),
    {
      for note in sheet.notes { par(note) }
      if sheet.groups.len() > 0 { schedule(sheet) }
    },
  )
}
