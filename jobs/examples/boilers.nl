g3 1 1 0	# problem unknown
 10 11 1 0 1 	# vars, constraints, objectives, ranges, eqns
 0 1 0 0 0 0	# nonlinear constrs, objs; ccons: lin, nonlin, nd, nzlb
 0 0	# network constraints: nonlinear, linear
 0 5 0 	# nonlinear vars in constraints, objectives, both
 0 0 0 1	# linear network variables; functions; arith, flags
 5 0 0 0 0 	# discrete variables: binary, integer, nonlinear (b,c,o)
 25 10 	# nonzeros in Jacobian, obj. gradient
 12 12	# max name lengths: constraints, variables
 0 0 0 0 0	# common exprs: b,c,o,c1,o1
C0	#least[old]
n0
C1	#least[gas]
n0
C2	#least[oil]
n0
C3	#least[wood]
n0
C4	#least[spare]
n0
C5	#most[old]
n0
C6	#most[gas]
n0
C7	#most[oil]
n0
C8	#most[wood]
n0
C9	#most[spare]
n0
C10	#demand
n0
O0 0	#cost
o54	# sumlist
5	# (n)
o2	#*
n0.12
o5	#^
v0	#steam[old]
n2
o2	#*
n0.08
o5	#^
v1	#steam[gas]
n2
o2	#*
n0.1
o5	#^
v2	#steam[oil]
n2
o2	#*
n0.15
o5	#^
v3	#steam[wood]
n2
o2	#*
n0.05
o5	#^
v4	#steam[spare]
n2
x0	# initial guess
r	#11 ranges (rhs's)
1 0	#least[old]
1 0	#least[gas]
1 0	#least[oil]
1 0	#least[wood]
1 0	#least[spare]
1 0	#most[old]
1 0	#most[gas]
1 0	#most[oil]
1 0	#most[wood]
1 0	#most[spare]
4 95	#demand
b	#10 bounds (on variables)
2 0	#steam[old]
2 0	#steam[gas]
2 0	#steam[oil]
2 0	#steam[wood]
2 0	#steam[spare]
0 0 1	#fired[old]
0 0 1	#fired[gas]
0 0 1	#fired[oil]
0 0 1	#fired[wood]
0 0 1	#fired[spare]
k9	#intermediate Jacobian column lengths
3
6
9
12
15
17
19
21
23
J0 2	#least[old]
0 -1
5 10
J1 2	#least[gas]
1 -1
6 15
J2 2	#least[oil]
2 -1
7 5
J3 2	#least[wood]
3 -1
8 20
J4 2	#least[spare]
4 -1
9 5
J5 2	#most[old]
0 1
5 -45
J6 2	#most[gas]
1 1
6 -60
J7 2	#most[oil]
2 1
7 -30
J8 2	#most[wood]
3 1
8 -40
J9 2	#most[spare]
4 1
9 -25
J10 5	#demand
0 1
1 1
2 1
3 1
4 1
G0 10	#cost
0 21.0
1 17.5
2 24.0
3 11.0
4 27.0
5 60
6 140
7 35
8 210
9 20
