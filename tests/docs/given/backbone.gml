graph [
  node [ id 0 label "New York" Latitude 40.7 Longitude -74.0 ]
  node [ id 1 label "Chicago" Latitude 41.9 Longitude -87.6 ]
  node [ id 2 label "Seattle" Latitude 47.6 Longitude -122.3 ]
  edge [ source 0 target 1 ]
  edge [ source 1 target 2 ]
]
