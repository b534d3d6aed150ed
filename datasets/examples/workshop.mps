* A workshop's weekly plan: the most profit from its hours and its timber.
NAME workshop
OBJSENSE
 MAX
ROWS
 N profit
 L sawing
 L joining
 L timber
 G seats_per_table
COLUMNS
 chairs  profit 45   sawing 1
 chairs  joining 2   timber 4
 chairs  seats_per_table 1
 tables  profit 160  sawing 3
 tables  joining 4   timber 18
 tables  seats_per_table -4
 shelves profit 70   sawing 2
 shelves joining 1   timber 9
RHS
 limits sawing 80    joining 110
 limits timber 400
BOUNDS
 UP orders shelves 15
ENDATA
