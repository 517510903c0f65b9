* Source:     Pyomo MPS Writer
* Format:     Free MPS
*
NAME unknown
OBJSENSE
 MIN
ROWS
 N  goal
 E  c_e_rows(1)_
 L  c_u_rows(2)_
 E  c_e_rows(3)_
 L  c_u_rows(4)_
 E  c_e_rows(5)_
 L  c_u_rows(6)_
 E  c_e_rows(7)_
 L  c_u_rows(8)_
 E  c_e_rows(9)_
 L  c_u_rows(10)_
COLUMNS
     x(made0) c_e_rows(1)_ 1
     x(made0) c_u_rows(2)_ 1
     x(made1) c_e_rows(3)_ 1
     x(made1) c_u_rows(4)_ 1
     x(made2) c_e_rows(5)_ 1
     x(made2) c_u_rows(6)_ 1
     x(made3) c_e_rows(7)_ 1
     x(made3) c_u_rows(8)_ 1
     x(made4) c_e_rows(9)_ 1
     x(made4) c_u_rows(10)_ 1
     x(setup0) goal 4
     x(setup0) c_u_rows(2)_ -60
     x(setup1) goal 8
     x(setup1) c_u_rows(4)_ -60
     x(setup2) goal 4
     x(setup2) c_u_rows(6)_ -60
     x(setup3) goal 9
     x(setup3) c_u_rows(8)_ -60
     x(setup4) goal 9
     x(setup4) c_u_rows(10)_ -60
     x(stock0) goal 0.40000000000000002
     x(stock0) c_e_rows(1)_ -1
     x(stock0) c_e_rows(3)_ 1
     x(stock1) goal 0.40000000000000002
     x(stock1) c_e_rows(3)_ -1
     x(stock1) c_e_rows(5)_ 1
     x(stock2) goal 0.40000000000000002
     x(stock2) c_e_rows(5)_ -1
     x(stock2) c_e_rows(7)_ 1
     x(stock3) goal 0.40000000000000002
     x(stock3) c_e_rows(7)_ -1
     x(stock3) c_e_rows(9)_ 1
     x(stock4) goal 0.40000000000000002
     x(stock4) c_e_rows(9)_ -1
RHS
     RHS c_e_rows(1)_ 8
     RHS c_u_rows(2)_ 0
     RHS c_e_rows(3)_ 2
     RHS c_u_rows(4)_ 0
     RHS c_e_rows(5)_ 6
     RHS c_u_rows(6)_ 0
     RHS c_e_rows(7)_ 8
     RHS c_u_rows(8)_ 0
     RHS c_e_rows(9)_ 3
     RHS c_u_rows(10)_ 0
BOUNDS
 LO BOUND x(made0) 0
 LO BOUND x(made1) 0
 LO BOUND x(made2) 0
 LO BOUND x(made3) 0
 LO BOUND x(made4) 0
 LI BOUND x(setup0) 0
 UI BOUND x(setup0) 1
 LI BOUND x(setup1) 0
 UI BOUND x(setup1) 1
 LI BOUND x(setup2) 0
 UI BOUND x(setup2) 1
 LI BOUND x(setup3) 0
 UI BOUND x(setup3) 1
 LI BOUND x(setup4) 0
 UI BOUND x(setup4) 1
 LO BOUND x(stock0) 0
 LO BOUND x(stock1) 0
 LO BOUND x(stock2) 0
 LO BOUND x(stock3) 0
 LO BOUND x(stock4) 0
ENDATA
