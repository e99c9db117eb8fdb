g3 1 1 0	# problem unknown
 8 3 1 0 3 	# vars, constraints, objectives, ranges, eqns
 2 1 0 0 0 0	# nonlinear constrs, objs; ccons: lin, nonlin, nd, nzlb
 0 0	# network constraints: nonlinear, linear
 7 5 5 	# nonlinear vars in constraints, objectives, both
 0 0 0 1	# linear network variables; functions; arith, flags
 0 0 4 0 0 	# discrete variables: binary, integer, nonlinear (b,c,o)
 18 6 	# nonzeros in Jacobian, obj. gradient
 12 19	# max name lengths: constraints, variables
 0 0 0 0 0	# common exprs: b,c,o,c1,o1
C0	#balance_a
o16	#-
o5	#^
o0	#+
o2	#*
n0.5
o2	#*
o2	#*
o54	# sumlist
3	# (n)
o2	#*
n1.2
v2	#catalyst[nickel]
o2	#*
n0.7
v3	#catalyst[copper]
o2	#*
n4.0
v4	#catalyst[palladium]
o44	#exp
o2	#*
n6000
o0	#+
o16	#-
o3	# /
n1
v6	#temperature
n0.002857142857142857
v0	#volume
n1.0
o2	#*
n-1
v1	#tanks
C1	#balance_b
o16	#-
o2	#*
o3	# /
o2	#*
n0.5
o2	#*
o2	#*
o54	# sumlist
3	# (n)
o2	#*
n1.2
v2	#catalyst[nickel]
o2	#*
n0.7
v3	#catalyst[copper]
o2	#*
n4.0
v4	#catalyst[palladium]
o44	#exp
o2	#*
n6000
o0	#+
o16	#-
o3	# /
n1
v6	#temperature
n0.002857142857142857
v0	#volume
o0	#+
o2	#*
n0.5
o2	#*
o2	#*
o54	# sumlist
3	# (n)
o2	#*
n1.2
v2	#catalyst[nickel]
o2	#*
n0.7
v3	#catalyst[copper]
o2	#*
n4.0
v4	#catalyst[palladium]
o44	#exp
o2	#*
n6000
o0	#+
o16	#-
o3	# /
n1
v6	#temperature
n0.002857142857142857
v0	#volume
o2	#*
n-0.5
o2	#*
o2	#*
o54	# sumlist
3	# (n)
o2	#*
n0.3
v2	#catalyst[nickel]
o2	#*
n0.08
v3	#catalyst[copper]
o2	#*
n0.55
v4	#catalyst[palladium]
o44	#exp
o2	#*
n8000
o0	#+
o16	#-
o3	# /
n1
v6	#temperature
n0.002857142857142857
v0	#volume
o0	#+
o2	#*
n-1
v5	#left
o5	#^
o0	#+
o2	#*
n0.5
o2	#*
o2	#*
o54	# sumlist
3	# (n)
o2	#*
n0.3
v2	#catalyst[nickel]
o2	#*
n0.08
v3	#catalyst[copper]
o2	#*
n0.55
v4	#catalyst[palladium]
o44	#exp
o2	#*
n8000
o0	#+
o16	#-
o3	# /
n1
v6	#temperature
n0.002857142857142857
v0	#volume
n1.0
o2	#*
n-1
v1	#tanks
C2	#one_catalyst
n0
O0 1	#profit
o16	#-
o2	#*
v1	#tanks
o54	# sumlist
3	# (n)
o2	#*
n3
o5	#^
v0	#volume
n0.6
o2	#*
o54	# sumlist
3	# (n)
o2	#*
n0.6
v2	#catalyst[nickel]
v3	#catalyst[copper]
o2	#*
n9.0
v4	#catalyst[palladium]
v0	#volume
n2
x2	# initial guess
0 1	#volume
6 350	#temperature
r	#3 ranges (rhs's)
4 0	#balance_a
4 0	#balance_b
4 1	#one_catalyst
b	#8 bounds (on variables)
0 0.1 4	#volume
0 1 6	#tanks
0 0 1	#catalyst[nickel]
0 0 1	#catalyst[copper]
0 0 1	#catalyst[palladium]
0 0 0.1	#left
0 320 380	#temperature
0 0 1	#made
k7	#intermediate Jacobian column lengths
2
4
7
10
13
15
17
J0 7	#balance_a
0 0
1 0
2 0
3 0
4 0
5 1
6 0
J1 8	#balance_b
0 0
1 0
2 0
3 0
4 0
5 0
6 0
7 1
J2 3	#one_catalyst
2 1
3 1
4 1
G0 6	#profit
0 0
1 0
2 0
3 0
4 0
7 200
