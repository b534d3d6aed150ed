* Two mills supply three bakeries at the least cost. Supply equals demand, so one equation is redundant.
NAME transport
ROWS
 N cost
 E north
 E south
 E harbour
 E market
 E station
COLUMNS
 north_harbour cost 4 north 1
 north_harbour harbour 1
 north_market  cost 6 north 1
 north_market  market 1
 north_station cost 9 north 1
 north_station station 1
 south_harbour cost 7 south 1
 south_harbour harbour 1
 south_market  cost 3 south 1
 south_market  market 1
 south_station cost 5 south 1
 south_station station 1
RHS
 tonnes north 50 south 40
 tonnes harbour 30 market 35
 tonnes station 25
ENDATA
