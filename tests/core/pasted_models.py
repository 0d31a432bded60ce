"""Models in the styles that other courses print, written for these tests.

`READ` has each text, its starts (None where it gives none), and its rates or next sizes as a
function of the time and the sizes, with the text's numbers. `POINTED_AT` has ‸ at the place.
"""
# ruff: noqa: E501

from math import cos, exp, log, pi, sin, sqrt

# fmt: off
READ = [
    # LaTeX
    (r"$$\frac{dN}{dt} = rN\left(1 - \frac{N}{K}\right)$$ with $r = 0.4$, $K = 250$ and $N(0) = 5$.",
     [5], lambda t, n: [0.4 * n * (1 - n / 250)]),
    (r"""\begin{align}
\frac{\mathrm{d}N}{\mathrm{d}t} &= \alpha N - \beta N P \label{eq:prey} \\
\frac{\mathrm{d}P}{\mathrm{d}t} &= \delta N P - \gamma P \nonumber
\end{align}
where $\alpha = 1.1$, $\beta = 0.4$, $\delta = 0.1$, $\gamma = 0.3$""",
     None, lambda t, n, p: [1.1 * n - 0.4 * n * p, 0.1 * n * p - 0.3 * p]),
    (r"\[ N_{t + 1} = N_{t} \, e^{r \left( 1 - N_{t}/K \right)} \] \[ r = 2.2, \quad K = 80 \]",
     None, lambda t, n: [n * exp(2.2 * (1 - n / 80))]),
    (r"\dot{x} = a x - b x y, \qquad \dot{y} = c x y - d y \\ a = 2 \quad b = 3 \quad c = 4 \quad d = 5",
     None, lambda t, x, y: [2 * x - 3 * x * y, 4 * x * y - 5 * y]),
    (r"""\begin{equation}
  \frac{dN}{dt} = r \cdot N \cdot \left( \frac{N}{A} - 1 \right)
     \left( 1 - \frac{N}{K} \right) \tag{3.1}
\end{equation}
$r=0.3$, $A=20$, $K=10^{3}$""", None, lambda t, n: [0.3 * n * (n / 20 - 1) * (1 - n / 1000)]),
    (r"""\begin{eqnarray*}
\frac{dS}{dt} & = & -\beta \frac{SI}{N} \\[4pt]
\frac{dI}{dt} & = & \beta \frac{SI}{N} - \gamma I \\
\frac{dR}{dt} & = & \gamma I
\end{eqnarray*}
Take $\beta = 0.6$, $\gamma = \frac{1}{7}$ and $N = 1{,}000$.""",
     None, lambda t, s, i, r: [-0.6 * s * i / 1000, 0.6 * s * i / 1000 - i / 7, i / 7]),
    (r"$$x_{n+1} = r x_n (1 - x_n), \quad r = 3.7, \quad x_0 = 0.2$$", [0.2], lambda t, x: [3.7 * x * (1 - x)]),
    (r"$N_{t+1} = \frac{\lambda N_t}{(1 + a N_t)^{b}}$, $\lambda = 5$, $a = 0.01$, $b = 2.5$",
     None, lambda t, n: [5 * n / (1 + 0.01 * n) ** 2.5]),
    (r"""$$\begin{aligned}
\frac{dN_1}{dt} &= r_1 N_1 \frac{K_1 - N_1 - \alpha_{12} N_2}{K_1} \\
\frac{dN_2}{dt} &= r_2 N_2 \frac{K_2 - N_2 - \alpha_{2,1} N_1}{K_2}
\end{aligned}$$
$r_1 = 0.5, r_2 = 0.7, K_1 = 90, K_2 = 60, \alpha_{12} = 0.3, \alpha_{2,1} = 0.8$""",
     None, lambda t, a, b: [0.5 * a * (90 - a - 0.3 * b) / 90, 0.7 * b * (60 - b - 0.8 * a) / 60]),
    (r"\frac{1}{N}\frac{dN}{dt} = r_{\max}\left[1 - \left(\frac{N}{K}\right)^{\theta}\right]; r_{\max} = 0.2; K = 40; \theta = 3",
     None, lambda t, n: [0.2 * n * (1 - (n / 40) ** 3)]),
    (r"$$\dfrac{dN}{dt} = -rN\ln\frac{N}{K}$$ $$r = 0.25\ \text{yr}^{-1}, \; K = 1.5 \times 10^{3}$$",
     None, lambda t, n: [-0.25 * n * log(n / 1500)]),
    (r"""\begin{align*}
H_{t+1} &= R H_t \mathrm{e}^{-aP_t} \\
P_{t+1} &= c H_t \bigl(1 - \mathrm{e}^{-aP_t}\bigr) % parasitoids
\end{align*} $R = 2$, $a = 0.05$, $c = 1.5$""",
     None, lambda t, h, p: [2 * h * exp(-0.05 * p), 1.5 * h * (1 - exp(-0.05 * p))]),
    (r"""\begin{align}
\frac{dR}{dt} &= rR\left(1-\frac{R}{K}\right) \\
  &\quad - \frac{aRC}{1+ahR} \\
\frac{dC}{dt} &= \varepsilon\frac{aRC}{1+ahR} - mC
\end{align} $r=2$, $K=30$, $a=0.2$, $h=0.5$, $\varepsilon=0.6$, $m=0.4$""",
     None, lambda t, r, c: [2 * r * (1 - r / 30) - 0.2 * r * c / (1 + 0.1 * r), 0.12 * r * c / (1 + 0.1 * r) - 0.4 * c]),
    (r"\(\frac{d}{dt}N(t) = r N(t) - h\left(1 + \sin\frac{2\pi t}{T}\right)\), \(r = 0.1\), \(h = 3\), \(T = 12\)",
     None, lambda t, n: [0.1 * n - 3 * (1 + sin(2 * pi * t / 12))]),
    (r"$$\begin{cases} \dot u = u(1-u) - \frac12 u v \\ \dot v = \sqrt{u}\, v - v^2 \end{cases}$$",
     None, lambda t, u, v: [u * (1 - u) - u * v / 2, sqrt(u) * v - v * v]),
    (r"$$N_t = N_{t-1}\exp\left\{r\left(1-\frac{N_{t-1}}{K}\right)\right\}$$ Here $N_t$ is the size, $r=1.5$ and $K=70$.",
     None, lambda t, n: [n * exp(1.5 * (1 - n / 70))]),
    (r"$$\frac{dN}{dt} = N(1 - N/K)$$ where $K = 2$ million.", None, lambda t, n: [n * (1 - n / 2e6)]),
    # R
    ("""library(deSolve)
logistic <- function(t, y, parms) {
  with(as.list(c(y, parms)), {
    dN <- r * N * (1 - N / K)
    list(dN)
  })
}
parms <- c(r = 0.8, K = 300)
out <- ode(y = c(N = 4), times = seq(0, 20, by = 0.1), func = logistic, parms = parms)
plot(out)""", [4], lambda t, n: [0.8 * n * (1 - n / 300)]),
    ("""LV <- function(Time, State, Pars) {
  with(as.list(c(State, Pars)), {
    Ingestion    <- rIng * Prey * Predator
    GrowthPrey   <- rGrow * Prey * (1 - Prey/K)
    dPrey        <- GrowthPrey - Ingestion
    dPredator    <- Ingestion * assEff - rMort * Predator
    return(list(c(dPrey, dPredator)))
  })
}
pars <- c(rIng = 0.3,   # per day
          rGrow = 1.2,  # growth of prey
          rMort = 0.25, assEff = 0.4, K = 15)
yini <- c(Prey = 1, Predator = 2)
out <- ode(yini, 0:200, LV, pars)""",
     [1, 2], lambda t, n, p: [1.2 * n * (1 - n / 15) - 0.3 * n * p, 0.12 * n * p - 0.25 * p]),
    ("""comp <- function(t, n, p) {
  n1 <- n[1]; n2 <- n[2]
  dn1.dt <- p$r1 * n1 * (1 - p$a11 * n1 - p$a12 * n2)
  dn2.dt <- p$r2 * n2 * (1 - p$a22 * n2 - p$a21 * n1)
  list(c(dn1.dt, dn2.dt))
}
p <- list(r1 = 1, r2 = 0.1, a11 = 0.2, a12 = 0.01, a21 = 0.1, a22 = 0.02)
out <- lsoda(c(2, 1), 1:100, comp, p)""",
     [2, 1], lambda t, a, b: [a * (1 - 0.2 * a - 0.01 * b), 0.1 * b * (1 - 0.02 * b - 0.1 * a)]),
    ("""sir = function(time, state, parameters) {
  S = state["S"]
  I = state["I"]
  R = state["R"]
  beta = parameters[["beta"]]
  gamma = parameters[["gamma"]]
  dS = -beta * S * I
  dR = gamma * I
  dI = -dS - dR
  return(list(c(dS, dI, dR)))
}
init = c(S = 1 - 1e-3, I = 1e-3, R = 0)
parameters = c(beta = 1.4, gamma = 1/7)""",
     [0.999, 0.001, 0], lambda t, s, i, r: [-1.4 * s * i, 1.4 * s * i - i / 7, i / 7]),
    ("dN <- r * N - a * N * P\ndP <- e * a * N * P - m * P\nr <- 1.5; a <- 0.2; e <- 0.3; m <- 0.7",
     None, lambda t, n, p: [1.5 * n - 0.2 * n * p, 0.06 * n * p - 0.7 * p]),
    ("""r <- 2.4
K <- 60
N <- numeric(50)
N[1] <- 7
for (t in 1:49) {
  N[t + 1] <- N[t] * exp(r * (1 - N[t] / K))
}""", [7], lambda t, n: [n * exp(2.4 * (1 - n / 60))]),
    ("""model <- function(t, y, p) with(as.list(p), {
  dy1 <- birth.rate * y[1] -
         y[1]^2 * y[2] / (half.sat^2 + y[1]^2)
  dy2 <- lambda * y[2] * (1 - y[2] / y[1])
  list(c(dy1, dy2), total = y[1] + y[2])
})
p <- c(birth.rate = 0.9, half.sat = 4, lambda = 0.2)""",
     None, lambda t, a, b: [0.9 * a - a * a * b / (16 + a * a), 0.2 * b * (1 - b / a)]),
    ("dN/dt <- r*N*(1 - N/K)\nr <- 0.5\nK <- 20", None, lambda t, n: [0.5 * n * (1 - n / 20)]),
    ("""> chemostat <- function(t, x, parms) {
+   with(as.list(c(x, parms)), {
+     mu <- mumax * S / (Ks + S)
+     list(c(D * (S0 - S) - mu * X / Y, (mu - D) * X))
+   })
+ }
> x0 <- c(S = 3, X = 0.5)
> parms <- c(mumax = 1.2, Ks = 2, D = 0.4, S0 = 9, Y = 0.5)""",
     [3, 0.5], lambda t, s, x: [0.4 * (9 - s) - 2.4 * s * x / (2 + s), (1.2 * s / (2 + s) - 0.4) * x]),
    # Python
    ('''import numpy as np
from scipy.integrate import odeint

def deriv(y, t, N, beta, gamma):
    """The SIR model's equations: y = (S, I, R)."""
    S, I, R = y
    dSdt = -beta * S * I / N
    dIdt = beta * S * I / N - gamma * I
    dRdt = gamma * I
    return dSdt, dIdt, dRdt

N = 500
I0, R0 = 2, 0
S0 = N - I0 - R0
beta, gamma = 0.3, 1./10
t = np.linspace(0, 160, 160)
y0 = S0, I0, R0
ret = odeint(deriv, y0, t, args=(N, beta, gamma))
S, I, R = ret.T''', [498, 2, 0], lambda t, s, i, r: [-0.3 * s * i / 500, 0.3 * s * i / 500 - 0.1 * i, 0.1 * i]),
    ("""def lotka(t, z, a, b, c, d):
    x, y = z
    return [a*x - b*x*y, -c*y + d*x*y]

sol = solve_ivp(lotka, [0, 15], [12, 6], args=(1.5, 0.9, 3, 0.8), dense_output=True)""",
     [12, 6], lambda t, x, y: [1.5 * x - 0.9 * x * y, -3 * y + 0.8 * x * y]),
    ("def growth(N, t, r=0.35, K=120):\n    return r * N * np.log(K / N)", None, lambda t, n: [0.35 * n * log(120 / n)]),
    ("""a = 1.   # prey growth
b = 0.15
def dX_dt(X, t=0):
    return np.array([ a*X[0] - b*X[0]*X[1],
                     -1.5*X[1] + 0.75*b*X[0]*X[1]])
X0 = np.array([9, 4])
X, info = integrate.odeint(dX_dt, X0, t, full_output=True)""",
     [9, 4], lambda t, x, y: [x - 0.15 * x * y, -1.5 * y + 0.1125 * x * y]),
    ("""params = {"r": 0.6, "K": 45, "h": 2}
def rhs(t: float, y: np.ndarray, p: dict) -> np.ndarray:
    dydt = np.zeros(1)
    dydt[0] = p["r"] * y[0] * (1 - y[0] / p["K"]) - p["h"] * (1 + math.cos(2 * np.pi * t))
    return dydt
sol = solve_ivp(rhs, (0, 30), y0=[30], args=(params,))""",
     [30], lambda t, n: [0.6 * n * (1 - n / 45) - 2 * (1 + cos(2 * pi * t))]),
    ("f = lambda t, N: 0.2 * N * np.exp(-N / 50) - 0.1 * N**1.5", None, lambda t, n: [0.2 * n * exp(-n / 50) - 0.1 * n**1.5]),
    ("dN/dt = r * N * np.exp(-N / K)\nr = 0.5\nK = 9", None, lambda t, n: [0.5 * n * exp(-n / 9)]),
    ("dNdt = r*N*(1 - N/K) - q*E*N\nr = 0.7\nK = 90\nq = 0.01\nE = 12", None, lambda t, n: [0.7 * n * (1 - n / 90) - 0.12 * n]),
    ("""def rm(state, t, p):
    prey, pred = state
    r, K, a, h, e, m = p
    eaten = a * prey / (1 + a * h * prey)
    return (r * prey * (1 - prey / K) - eaten * pred,
            e * eaten * pred - m * pred)
p = (1.1, 25, 0.4, 0.3, 0.5, 0.6)
out = odeint(rm, [8, 3], np.arange(0, 99), args=(p,))""",
     [8, 3], lambda t, n, p: [1.1 * n * (1 - n / 25) - 0.4 * n * p / (1 + 0.12 * n), 0.2 * n * p / (1 + 0.12 * n) - 0.6 * p]),
    ("x = np.zeros(100)\nx[0] = 0.3\nr = 3.2\nfor i in range(1, 100):\n    x[i] = r * x[i-1] * (1 - x[i-1])",
     [0.3], lambda t, x: [3.2 * x * (1 - x)]),
    # Word and PDF
    ("ⅆN/ⅆt=rN(1-N/K)\nr=0.5, K=35", None, lambda t, n: [0.5 * n * (1 - n / 35)]),
    ("N_(t+1)=N_t e^(r(1-N_t/K) )\nr=1.8; K=44", None, lambda t, n: [n * exp(1.8 * (1 - n / 44))]),
    ("N_(t+1)=(R_0 N_t)/〖(1+aN_t)〗^b\nR_0=4; a=0.1; b=2", None, lambda t, n: [4 * n / (1 + 0.1 * n) ** 2]),
    ("𝑑𝑁/𝑑𝑡 = 𝑟𝑁 − 𝑎′𝑃𝑁    (10.1)\n𝑑𝑃/𝑑𝑡 = 𝑓𝑎′𝑃𝑁 − 𝑞𝑃    (10.2)\n𝑟 = 2, 𝑎′ = 0.1, 𝑓 = 0.3, 𝑞 = 0.6",
     None, lambda t, n, p: [2 * n - 0.1 * p * n, 0.03 * p * n - 0.6 * p]),
    ("The model for the stock is:\ndB/dt = rB(1 – B/K)\n      – qEB\n• r = 0.4\n• K = 800 tonnes\n• q = 0.02\n• E = 5",
     None, lambda t, b: [0.4 * b * (1 - b / 800) - 0.1 * b]),
    ("ẋ = x(3 − x − 2y)\nẏ = y(2 − x − y)", None, lambda t, x, y: [x * (3 - x - 2 * y), y * (2 - x - y)]),
    ("dN\ndt\n= rN − mN²\nr = 0.9, m = 0.02", None, lambda t, n: [0.9 * n - 0.02 * n * n]),
    # Mixed
    (r"""\begin{gather}
\frac{dp}{dt} = c\,p\,(1 - D - p) - e\,p .
\end{gather}
In the figure $c=0.8$, $e=0.1$, and $D=0.35$; initially $p(0)=0.05$.""", [0.05], lambda t, p: [0.8 * p * (0.65 - p) - 0.1 * p]),
    (r"""\begin{subequations}\begin{align}
\dot{S} &= \mu N - \beta S I/N - \mu S, \\
\dot{E} &= \beta S I/N - (\sigma + \mu) E, \\
\dot{I} &= \sigma E - (\gamma+\mu) I,
\end{align}\end{subequations}
with $\mu = 0.02$, $\beta=3$, $\sigma = 1/8$, $\gamma=1/5$, $N = 10^5$.""",
     None, lambda t, s, e, i: [2000 - 3e-5 * s * i - 0.02 * s, 3e-5 * s * i - 0.145 * e, e / 8 - 0.22 * i]),
    (r"$$ N_{t+1} \;=\; N_t + r_d N_t \Big( 1 - \frac{N_t}{K} \Big) - H $$ $$ r_d = 1.9,\ K = 100,\ H = 4 $$",
     None, lambda t, n: [n + 1.9 * n * (1 - n / 100) - 4]),
    (r"$\displaystyle \frac{\text{d}V}{\text{d}t} = bV - \frac{k V^2 P}{V^2 + D^2}$ and $\displaystyle\frac{\text{d}P}{\text{d}t} = \beta V P - qP$, for $b=2$, $k=3$, $D=4$, $\beta=0.1$, $q=0.5$",
     None, lambda t, v, p: [2 * v - 3 * v * v * p / (v * v + 16), 0.1 * v * p - 0.5 * p]),
    (r"\[ \Delta p = \frac{s p (1-p)}{1 + s p} \qquad (s = 0.1) \]", None, lambda t, p: [p + 0.1 * p * (1 - p) / (1 + 0.1 * p)]),
    (r"""\begin{equation*}\begin{split}
J_{t+1} & = f A_t e^{-c A_t} \\
A_{t+1} & = s_J J_t + s_A A_t
\end{split}\end{equation*}
\noindent where $f = 6$, $c = 0.02$, $s_J = 0.3$ and $s_A = 0.7$.""",
     None, lambda t, j, a: [6 * a * exp(-0.02 * a), 0.3 * j + 0.7 * a]),
    (r"$$ {dN \over dt} = r N \left( {K - N \over K} \right) $$ $r = 0.3$, $K = 40$", None, lambda t, n: [0.3 * n * (40 - n) / 40]),
    (r"$$W'(t) = \eta W(t)^{2/3} - \kappa W(t), \quad \eta = 3,\ \kappa = 0.5$$", None, lambda t, w: [3 * w ** (2 / 3) - 0.5 * w]),
    ("""predpreyRM <- function(t, y, p) {
    H <- y[1]
    P <- y[2]
    with(as.list(p), {
        dH.dt <- b * H * (1 - alpha * H) - w * P * H/(D + H)
        dP.dt <- e * w * P * H/(D + H) - s * P
        return(list(c(dH.dt, dP.dt)))
    })
}
b <- 0.9; e <- 0.08; s <- 0.25; w <- 4; D <- 300; alpha <- 0.002
RM1 <- ode(c(800, 100), 1:150, predpreyRM, c(b = b, e = e, s = s, w = w, D = D, alpha = alpha))
matplot(1:150, RM1[, 2:3], type = "l")""",
     [800, 100], lambda t, h, p: [0.9 * h * (1 - 0.002 * h) - 4 * p * h / (300 + h), 0.32 * p * h / (300 + h) - 0.25 * p]),
    ("""theta.log <- function(times, y, parms)
{
  n <- y[1]
  r <- parms[1]; K <- parms[2]; theta <- parms[3]
  dN <- r*n*(1-(n/K)^theta)
  return(list(dN))
}
out <- as.data.frame(ode(y=2, times=seq(0,50,0.5), func=theta.log, parms=c(0.4, 75, 2)))""",
     [2], lambda t, n: [0.4 * n * (1 - (n / 75) ** 2)]),
    ("""```{r}
sis <- function(t, state, pars) {
  with(as.list(c(state, pars)), {
    N = S + I
    foi = beta0 * (1 + amp * cos(2 * pi * t)) * I / N
    dS = -foi * S + rec * I
    dI =  foi * S - rec * I
    list(c(dS, dI), N = N)
  }) # end with
}
pars = list(beta0 = 4, amp = 0.2, rec = 1.5)
state = c(S = 95, I = 5)
sol = deSolve::ode(state, 0:10, sis, pars, method = "rk4")
```""", [95, 5], lambda t, s, i: [(f := -4 * (1 + 0.2 * cos(2 * pi * t)) * i * s / (s + i) + 1.5 * i), -f]),
    ("""Nt <- rep(NA, 30); Nt[1] <- 12
R <- 1.6; a <- 0.004
for(i in 2:30) Nt[i] <- R*Nt[i-1]/(1 + a*Nt[i-1])""", [12], lambda t, n: [1.6 * n / (1 + 0.004 * n)]),
    ("""allee <- function(t, x, params) {
  dx <- numeric(1)
  dx[1] <- params["r"] * x[1] * (x[1] / params["A"] - 1) * (1 - x[1] / params["K"])
  list(dx)
}
params <- c(r = .2, A = 10, K = 1e2)
rk4(y = 15, times = 0:40, func = allee, parms = params)""", [15], lambda t, n: [0.2 * n * (n / 10 - 1) * (1 - n / 100)]),
    ("""def competition(t, N, r1, r2, K1, K2, a12, a21):
    N1, N2 = N
    dN1_dt = r1*N1*(1 - (N1 + a12*N2)/K1)
    dN2_dt = r2*N2*(1 - (N2 + a21*N1)/K2)
    return [dN1_dt, dN2_dt]

sol = solve_ivp(lambda t, N: competition(t, N, 0.9, 0.5, 200, 150, 0.6, 0.7), t_span=(0, 80), y0=[5, 8])
plt.plot(sol.t, sol.y[0], label=f"N1")""",
     [5, 8], lambda t, a, b: [0.9 * a * (1 - (a + 0.6 * b) / 200), 0.5 * b * (1 - (b + 0.7 * a) / 150)]),
    ("""GROWTH_RATE = 0.45
CAPACITY = 1_000

def model(population, time):
    births = GROWTH_RATE * population
    deaths = GROWTH_RATE * population ** 2 / CAPACITY
    return births - deaths

result = scipy.integrate.odeint(model, 25, np.linspace(0, 20))""", [25], lambda t, n: [0.45 * n * (1 - n / 1000)]),
    ("""def rhs(y, t, *args):
    r, K = args
    dy = r * y * (1 - y / K)
    return dy
r, K = 0.1, 10
y = odeint(rhs, 1, ts, args=(2 * r, K))""", [1], lambda t, n: [0.2 * n * (1 - n / 10)]),
    ("Prey:\tdH/dt = rH – aHP\t\t[Eq. 1]\nPredator:\tdP/dt = baHP – mP\t[Eq. 2]\nwhere r = 0.1, a = 0.01, b = 0.1 and m = 0.05",
     None, lambda t, h, p: [0.1 * h - 0.01 * h * p, 0.001 * h * p - 0.05 * p]),
    ("dN_1/dt=r_1 N_1 ((K_1-N_1-αN_2)/K_1 )\ndN_2/dt=r_2 N_2 ((K_2-N_2-βN_1)/K_2 )\nr_1=1, r_2=2, K_1=30, K_2=40, α=0.5, β=0.25",
     None, lambda t, a, b: [a * (30 - a - 0.5 * b) / 30, 2 * b * (40 - b - 0.25 * a) / 40]),
    ("""model <- function(t, state, parms) {
  with(as.list(c(state,parms)), {
    f <- R/(h+R)
    dR <- r*R*(1 - R/K) - a*f*N
    dN <- c*a*f*N - delta*N
    return(list(c(dR, dN)))
  })
}
p <- c(r=1,K=2,h=0.1,a=0.5,c=0.9,delta=0.4)
s <- c(R=1,N=0.01)
run()""", [1, 0.01], lambda t, r, n: [r * (1 - r / 2) - 0.5 * r * n / (0.1 + r), 0.45 * r * n / (0.1 + r) - 0.4 * n]),
    (r"""\begin{align*}
\frac{dR}{dt} &= D(R_{\text{in}} - R) - \frac{\mu_{m} R}{k + R}\frac{B}{Y} && \text{(resource)}\\
\frac{dB}{dt} &= \frac{\mu_{m} R}{k + R} B - DB && \text{(bacteria)}
\end{align*} $D=0.2$, $R_{\text{in}}=10$, $\mu_m=1.5$, $k=2$, $Y=0.5$""", None, lambda t, r, b: [0.2 * (10 - r) - 3 * r * b / (2 + r), 1.5 * r * b / (2 + r) - 0.2 * b]),
    (r"$$\frac{{\rm d}x}{{\rm d}t}=\gamma x^{\alpha}\,{\rm e}^{-\beta x}-\delta x$$ $\gamma=2$; $\alpha=1.5$; $\beta=0.3$; $\delta=0.4$", None, lambda t, x: [2*x**1.5*exp(-0.3*x)-0.4*x]),
    (r"$$\frac{dB}{dt} = rB\left(1-\frac{B}{B_\infty}\right) - FB$$ $r=0.4$, $B_\infty=90$, $F=0.1$", None, lambda t, b: [0.4*b*(1-b/90)-0.1*b]),
    ("(1) dS/dt = −βSI + γI\n(2) dI/dt = βSI − γI\nβ = 3 × 10⁻⁴ day⁻¹, γ = 0.1 day⁻¹", None, lambda t, s, i: [-3e-4*s*i+0.1*i,3e-4*s*i-0.1*i]),
]

POINTED_AT = [
    "𝑁𝑡+1 = ‸𝑁𝑡𝑒𝑟(1−𝑁𝑡/𝐾)",
    "Nt+1 = Nt R/(1 + aNt)‸b\nR = 3, a = 0.1, b = 2",
    "def catch(x):\n    return x/(1 + x)\n‸def f(t, x):\n    return x - catch(x)",
    "‸def logistic(t, r, K, N0):\n    return K / (1 + (K/N0 - 1) * np.exp(-r * t))",
    "dN <- r * N\n  ‸- a * N * P\ndP <- P",
    "def f(t, N):\n    return r * N\nfor ‸r in [1, 2]:\n    odeint(f, 1, ts)",
    r"$$\frac{dN}{dt} = rN\left(1 - \frac{‸N(t-\tau)}{K}\right)$$",
    r"$$\frac{‸\partial u}{\partial t} = D \frac{\partial^2 u}{\partial x^2} + ru$$",
    r"$$\frac{dN_i}{dt} = r_i N_i \left(1 - ‸\sum_j \alpha_{ij} N_j\right)$$",
    r"$$\frac{dN}{dt} = rN$$ where $r$ ‸is 0.3.",
    r"$$\frac{dN}{dt} = \frac{rN}‸{1 + N$$",
    "f <- function(t, y, p) {\n  ‸if (y[1] < 5) h <- 0\n  list(p$r * y[1] - h)\n}",
    "f <- function(t, y, p) {\n  dN <- ‸ifelse(t > 5, 0, r) * y[1]\n  list(dN)\n}",
    "f <- function(t, n, p) {\n  dn <- r * n * (1 - A ‸%*% n)\n  list(dn)\n}",
    "f <- function(t, y, p) with(as.list(y), {\n dN <- N; dP <- -P\n list(c(‸dP, dN)) })\ny <- c(N = 1, P = 2)",
    "def f(t, y):\n    N, P = y\n    ‸N = max(N, 0)\n    return [N - N*P, N*P - P]",
    "def f(t, N):\n    return ‸N // 2",
    "‸def ricker(N, r, K):\n    return N * np.exp(r * (1 - N / K))",
    "def f(t, N):\n    return r * N\nr = 0.1\n‸r = 0.5",
    "‸function dydt = f(t, y)\n  dydt = r*y(1)*(1 - y(1)/K);\nend",
    "dN\ndt = rN (1 −\nN\n‸K )",
    "‸dNdt=rN(1−NK)",
    "Ht+1 = λHt‸e−aPt\nPt+1 = cHt(1 − e−aPt)",
    "dN/dt = rN(1 − N/K) − a‸N2/(b2 + N2)",
]
# fmt: on
